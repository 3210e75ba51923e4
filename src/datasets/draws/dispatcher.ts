import { sizeOf } from '../../dpp/work/memory.js';
import type { SampleRequest } from '../../request/types.js';
import { overloaded } from '../problems.js';
import type { QueueBounds } from '../queue-bounds.js';
import type { Library } from '../serving/library.js';
import type { LoadedDataset } from '../serving/loaded.js';
import { unpackError } from '../workers/crossing.js';
import { dropped } from '../workers/reclaim.js';
import { drawBatch } from './batch.js';
import { type Call, callOf, parsingSeconds, type Route } from './call.js';
import type { Result } from './group.js';
import { type DrawContext, OffloadedDraw } from './offloaded.js';
import { Overflow } from './overflow.js';

/** Asked for only when the work leaves the event loop, since making a signal costs a tenth of a cheap draw. */
export type LazySignal = () => AbortSignal;

/** Decides where each request runs. */
export class Dispatcher {
  private readonly overflow: Overflow;
  /** The requests that are off the event loop, whether they wait for a load, a memo or a thread. */
  private requests = 0;
  private requestBytes = 0;

  constructor(
    private readonly context: DrawContext,
    private readonly library: Library,
    private readonly bounds: QueueBounds,
  ) {
    this.overflow = new Overflow(context);
  }

  answer(route: Route, body: SampleRequest | Uint8Array, signal?: LazySignal): object | Promise<object> {
    const { inline, limits, lanes } = this.context;
    if (body instanceof Uint8Array) {
      return this.withShared(body, signal?.(), async (shared, stop) =>
        this.offload(await lanes.run('readCall', { route, body: shared, limits }, parsingSeconds(shared), stop), stop),
      );
    }
    const call = callOf(route, body, limits);
    const offload = (): Promise<object> => this.counted(sizeOf(body), () => this.offload(call, signal?.()));
    const dataset = call.dataset === undefined ? null : this.library.loaded(call.dataset);
    if (dataset === undefined || (dataset && dataset.now().revision < (call.minRevision ?? 0))) return offload();
    const diverted = dataset && this.overflow.take(dataset, call, offload);
    if (diverted) return diverted;
    const answer = inline.attempt(dataset, dataset?.now() ?? null, call);
    if (dataset && answer) this.overflow.drewOnLoop(dataset, inline.seconds);
    return answer ?? offload();
  }

  batch(body: Uint8Array, signal?: AbortSignal): Promise<Result[]> {
    const { lanes, limits } = this.context;
    return this.withShared(body, signal, async (shared) => {
      const read = await lanes.run('readBatch', { body: shared, limits }, 3 * parsingSeconds(shared), signal);
      const entries = read.map((entry) => ('error' in entry ? unpackError(entry.error) : entry));
      return drawBatch(this.context, this.library, entries, signal);
    });
  }

  private async offload(call: Call, signal: AbortSignal | undefined): Promise<object> {
    const draw = (dataset: LoadedDataset | null): Promise<object> =>
      new OffloadedDraw(this.context, dataset, dataset?.now() ?? null, call, signal).run();
    if (call.dataset === undefined) return draw(null);
    if (call.minRevision) await this.library.reach(call.dataset, call.minRevision);
    return this.library.use(call.dataset, draw);
  }

  private withShared<T>(
    body: Uint8Array,
    signal: AbortSignal | undefined,
    work: (shared: Uint8Array, signal?: AbortSignal) => Promise<T>,
  ): Promise<T> {
    return this.counted(body.length, () => {
      const shared = new Uint8Array(new SharedArrayBuffer(body.length));
      shared.set(body);
      return work(shared, signal).finally(() => dropped(body.length));
    });
  }

  private async counted<T>(bytes: number, work: () => Promise<T>): Promise<T> {
    if (this.requests >= this.bounds.requests || this.requestBytes >= this.bounds.requestBytes) {
      throw overloaded('Too many requests are waiting.');
    }
    this.requests++;
    this.requestBytes += bytes;
    try {
      return await work();
    } finally {
      this.requests--;
      this.requestBytes -= bytes;
    }
  }
}
