import PQueue from 'p-queue';
import { overloaded } from '../problems.js';

interface Ticket {
  seconds: number;
  /** When the task would end if it began on arrival. The earliest goes first: short tasks overtake, but none starves. */
  due: number;
}

/** Tasks that wait for one of `width` threads. */
export class TaskQueue {
  private readonly queue: PQueue;
  private readonly tickets = new Set<Ticket>();

  /** A task is shed if those before it are predicted to keep it waiting more than `longestWait` seconds. */
  constructor(
    private readonly width: number,
    private readonly longestWait: number,
  ) {
    this.queue = new PQueue({ concurrency: width });
  }

  get waiting(): number {
    return this.tickets.size;
  }

  /** An abort takes a waiting task out at once. One that has begun keeps its thread until `work` settles. */
  async add<T>(seconds: number, signal: AbortSignal | undefined, work: () => Promise<T>): Promise<T> {
    signal?.throwIfAborted();
    const ticket = { seconds, due: performance.now() / 1000 + seconds };
    let wait = 0;
    for (const other of this.tickets) if (other.due <= ticket.due) wait += other.seconds / this.width;
    if (wait > this.longestWait) throw overloaded('The workers have more to do than they can finish in time.', wait);

    const whileWaiting = new AbortController();
    const withdraw = (): void => {
      if (this.tickets.delete(ticket)) whileWaiting.abort(signal?.reason);
    };
    const begin = (): Promise<T> => {
      this.tickets.delete(ticket);
      return work();
    };
    this.tickets.add(ticket);
    signal?.addEventListener('abort', withdraw);
    try {
      return await this.queue.add(begin, { priority: -ticket.due, signal: whileWaiting.signal });
    } finally {
      signal?.removeEventListener('abort', withdraw);
    }
  }
}
