import PQueue from 'p-queue';
import { overloaded } from '../problems.js';
import { Pace } from './pace.js';

/** The queues' time, in seconds. */
export const clock = (): number => performance.now() / 1000;

interface Ticket {
  seconds: number;
  /** When the task would end if it began on arrival. The earliest goes first: short tasks overtake, but none starves. */
  due: number;
}

/** Tasks that wait for one of `width` threads. */
export class TaskQueue {
  private readonly queue: PQueue;
  private readonly tickets = new Set<Ticket>();
  private readonly pace = new Pace();

  /** A task is shed if those before it, at the recent pace, would keep it waiting more than `longestWait` seconds. */
  constructor(
    private readonly width: number,
    private readonly longestWait: number,
  ) {
    this.queue = new PQueue({ concurrency: width });
  }

  get waiting(): number {
    return this.tickets.size;
  }

  /**
   * An abort takes a waiting task out at once. One that has begun keeps its thread until `work` settles. A task that
   * continues earlier work keeps its place in line by an earlier `arrival`.
   */
  async add<T>(
    seconds: number,
    signal: AbortSignal | undefined,
    work: () => Promise<T>,
    arrival = clock(),
  ): Promise<T> {
    signal?.throwIfAborted();
    const ticket = { seconds, due: arrival + seconds };
    let wait = 0;
    for (const other of this.tickets) if (other.due <= ticket.due) wait += other.seconds / this.width;
    wait *= this.pace.slowdown(clock());
    if (wait > this.longestWait) throw overloaded('The workers have more to do than they can finish in time.', wait);

    const whileWaiting = new AbortController();
    const withdraw = (): void => {
      if (this.tickets.delete(ticket)) whileWaiting.abort(signal?.reason);
    };
    const begin = (): Promise<T> => {
      this.tickets.delete(ticket);
      const began = clock();
      return work().finally(() => this.pace.note(clock(), clock() - began, seconds));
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
