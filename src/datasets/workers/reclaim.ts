// Shared memory is freed when the last thread that saw it collects its garbage. V8 does not count that memory, so a
// quiet thread might never do so. Every thread is therefore told to collect once enough has been dropped.
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { BroadcastChannel } from 'node:worker_threads';

const CHANNEL = 'dpp-server: collect garbage';
/** A full collection pauses each thread for some milliseconds, which less than this does not repay. */
const WORTHWHILE_BYTES = 16 * 2 ** 20;
/** Lets the requests that still refer to the memory finish, and bounds how often collections run. */
const DELAY_MS = 200;

let droppedBytes = 0;
let scheduled = false;
let collect: (() => void) | undefined;

/** Notes that the main thread has let go of memory which workers may have seen. */
export function dropped(bytes: number): void {
  droppedBytes += bytes;
  if (scheduled || droppedBytes < WORTHWHILE_BYTES) return;
  scheduled = true;
  setTimeout(collectEverywhere, DELAY_MS).unref();
}

/** For a worker. One that is busy collects after its task. */
export function collectWhenTold(): void {
  const channel = new BroadcastChannel(CHANNEL);
  channel.onmessage = collectHere;
  channel.unref();
}

function collectEverywhere(): void {
  droppedBytes = 0;
  scheduled = false;
  // The flag is the process's, and gives `gc` to contexts made from now on, in any thread.
  if (!collect) setFlagsFromString('--expose-gc');
  // First and alone, so that this pause has the cores to itself and a worker is the one that returns the memory.
  collectHere();
  const channel = new BroadcastChannel(CHANNEL);
  channel.postMessage(null);
  channel.close();
}

function collectHere(): void {
  collect ??= runInNewContext('gc') as () => void;
  collect();
}
