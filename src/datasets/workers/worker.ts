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
    return { value: await TASKS[name](input as never, tick) };
  } catch (error) {
    return { error: packError(error) };
  }
}
