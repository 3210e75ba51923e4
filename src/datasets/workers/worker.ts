import { move, transferableSymbol, valueSymbol } from 'piscina';
import { packError, type Reply } from './crossing.js';
import { collectWhenTold } from './reclaim.js';
import { TASKS, type TaskName } from './tasks.js';

export interface Envelope {
  name: TaskName;
  input: unknown;
  /** In shared memory; nonzero once the task is no longer wanted. */
  stop: Int32Array;
}

collectWhenTold();

export default async function runTask({ name, input, stop }: Envelope): Promise<Reply<unknown>> {
  const tick = (): void => {
    if (Atomics.load(stop, 0) !== 0) throw new Error('The task was stopped.');
  };
  try {
    tick();
    const value: unknown = await TASKS[name](input as never, tick);
    // A result may name buffers of its own, which are then moved to the main thread and not copied.
    const buffers = (value as { transfer?: ArrayBuffer[] } | null | undefined)?.transfer;
    if (!buffers?.length) return { value };
    return move({ [transferableSymbol]: buffers, [valueSymbol]: { value } }) as unknown as Reply<unknown>;
  } catch (error) {
    return { error: packError(error) };
  }
}
