import { sizeOf } from '../../dpp/work/memory.js';
import { checkRequest } from '../../request/check.js';
import type { SampleRequest, SampleResponse } from '../../request/types.js';
import { overloaded } from '../problems.js';
import type { Library } from '../serving/library.js';
import type { LoadedDataset } from '../serving/loaded.js';
import type { SeededRequest } from './attempt.js';
import { type DrawContext, OffloadedDraw } from './offloaded.js';

const SEEDS = 2 ** 48;
/** Bounds on the requests that are off the event loop, whether they wait for a load, a memo or a thread. */
const MOST_REQUESTS = 1024;
const MOST_REQUEST_BYTES = 256 * 2 ** 20;

/** Decides where each request runs. */
export class Dispatcher {
  private requests = 0;
  private requestBytes = 0;

  constructor(
    private readonly context: DrawContext,
    private readonly library: Library,
  ) {}

  sample(request: SampleRequest, signal?: () => AbortSignal): SampleResponse | Promise<SampleResponse> {
    checkRequest(request, this.context.limits);
    const seeded = (
      request.seed === undefined ? { ...request, seed: Math.floor(Math.random() * SEEDS) } : request
    ) as SeededRequest;
    const dataset = request.dataset === undefined ? null : this.library.loaded(request.dataset);
    const response = dataset === undefined ? null : this.context.inline.attempt(dataset, seeded);
    return response ?? this.offload(seeded, signal?.());
  }

  private async offload(request: SeededRequest, signal: AbortSignal | undefined): Promise<SampleResponse> {
    if (this.requests >= MOST_REQUESTS || this.requestBytes >= MOST_REQUEST_BYTES) {
      throw overloaded('Too many requests are waiting.');
    }
    const bytes = sizeOf(request);
    const draw = (dataset: LoadedDataset | null): Promise<SampleResponse> =>
      new OffloadedDraw(this.context, dataset, request, signal).run();
    this.requests++;
    this.requestBytes += bytes;
    try {
      return await (request.dataset === undefined ? draw(null) : this.library.use(request.dataset, draw));
    } finally {
      this.requests--;
      this.requestBytes -= bytes;
    }
  }
}
