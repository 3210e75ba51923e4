// Shared memory is freed when the last thread that saw it collects its garbage. V8 does not count that memory, so a
// quiet thread might never do so. Every thread is therefore told to collect once enough has been dropped.
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { BroadcastChannel, threadId } from 'node:worker_threads';

const CHANNEL = 'dpp-server: collect garbage';
/** A full collection pauses each thread for some milliseconds, which less than this does not repay. */
const WORTHWHILE_BYTES = 16 * 2 ** 20;
/** Lets the requests that still refer to the memory finish, and bounds how often collections run. */
const DELAY_MS = 200;
/** V8 starts an incremental collection when a thread's own buffers have grown by 64 MB. */
const DECOY_BYTES = 80 * 2 ** 20;
/** How long that collection may take before a full one is forced. */
const INCREMENTAL_MS = 300;
/** Collections use helper threads of ordinary priority, so workers take turns. */
const TURNS = 8;
const TURN_MS = 30;

let droppedBytes = 0;
let scheduled = false;
let exposed = false;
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
  channel.onmessage = () => setTimeout(collectHere, (threadId % TURNS) * TURN_MS).unref();
  channel.unref();
}

/** The event loop goes first, so that a worker is the one that returns the memory. */
function collectEverywhere(): void {
  droppedBytes = 0;
  // The flag is the process's, and gives `gc` to contexts made from now on, in any thread.
  if (!exposed) setFlagsFromString('--expose-gc');
  exposed = true;
  // A forced collection would pause the loop several times longer. The decoy is never touched, so it takes no memory.
  const witness = new WeakRef({});
  setImmediate(() => Buffer.allocUnsafeSlow(DECOY_BYTES));
  setTimeout(() => {
    if (witness.deref()) collectHere();
    tellWorkers();
  }, INCREMENTAL_MS).unref();
}

function tellWorkers(): void {
  const channel = new BroadcastChannel(CHANNEL);
  channel.postMessage(null);
  channel.close();
  scheduled = false;
  dropped(0);
}

function collectHere(): void {
  collect ??= runInNewContext('gc') as () => void;
  collect();
}
