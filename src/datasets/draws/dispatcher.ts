import { sizeOf } from '../../dpp/work/memory.js';
import type { SampleRequest } from '../../request/types.js';
import { overloaded } from '../problems.js';
import type { QueueBounds } from '../queue-bounds.js';
import type { Library } from '../serving/library.js';
import type { LoadedDataset } from '../serving/loaded.js';
import { unpackError } from '../workers/crossing.js';
import { dropped } from '../workers/reclaim.js';
import { drawBatch } from './batch.js';
import { BodyBuffers } from './body-buffers.js';
import { type Call, callOf, parsingSeconds, type Route } from './call.js';
import type { Result } from './group.js';
import { type DrawContext, OffloadedDraw } from './offloaded.js';
import { Overflow } from './overflow.js';

/** Asked for only when the work leaves the event loop, since making a signal costs a tenth of a cheap draw. */
export type LazySignal = () => AbortSignal;

/** Decides where each request runs. */
export class Dispatcher {
  private readonly overflow: Overflow;
  private readonly buffers = new BodyBuffers();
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
    const { limits, lanes } = this.context;
    if (body instanceof Uint8Array) {
      const stop = signal?.();
      return this.withShared(body, async (shared) =>
        this.offload(await lanes.run('readCall', { route, body: shared, limits }, parsingSeconds(shared), stop), stop),
      );
    }
    const call = callOf(route, body, limits);
    const dataset = this.loadedFor(call);
    const diverted = dataset && this.overflow.take(dataset, call, () => this.alone(call, this.loadedFor(call), signal));
    return diverted ?? this.alone(call, dataset, signal);
  }

  batch(body: Uint8Array, signal?: AbortSignal): Promise<Result[]> {
    const { lanes, limits } = this.context;
    return this.withShared(body, async (shared) => {
      const read = await lanes.run('readBatch', { body: shared, limits }, 3 * parsingSeconds(shared), signal);
      const entries = read.map((entry) => ('error' in entry ? unpackError(entry.error) : entry));
      // The calls' own bodies take as much shared memory again.
      return drawBatch(this.context, this.library, entries, signal).finally(() => dropped(body.length));
    });
  }

  /** Null for inline items, and undefined until the revision that the call needs is in memory. */
  private loadedFor({ dataset: name, minRevision = 0 }: Call): LoadedDataset | null | undefined {
    const dataset = name === undefined ? null : this.library.loaded(name);
    return dataset && dataset.now().revision < minRevision ? undefined : dataset;
  }

  private alone(call: Call, dataset: LoadedDataset | null | undefined, signal?: LazySignal): object | Promise<object> {
    const { inline } = this.context;
    const answer = dataset === undefined ? null : inline.attempt(dataset, dataset?.now() ?? null, call);
    if (dataset && answer) this.overflow.drewOnLoop(dataset, inline.seconds);
    return answer ?? this.counted(sizeOf(call.body), () => this.offload(call, signal?.()));
  }

  private async offload(call: Call, signal: AbortSignal | undefined): Promise<object> {
    const draw = (dataset: LoadedDataset | null): Promise<object> =>
      new OffloadedDraw(this.context, dataset, dataset?.now() ?? null, call, signal).run();
    if (call.dataset === undefined) return draw(null);
    if (call.minRevision) await this.library.reach(call.dataset, call.minRevision);
    return this.library.use(call.dataset, draw);
  }

  private withShared<T>(body: Uint8Array, work: (shared: Uint8Array) => Promise<T>): Promise<T> {
    return this.counted(body.length, () => this.buffers.share(body, work));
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
