import type { SampleRequest, SampleResponse } from '../sample-types.js';
import { checkRequest } from '../sampling/check.js';
import type { Library } from '../serving/library.js';
import type { SeededRequest } from './attempt.js';
import { type DrawContext, OffloadedDraw } from './offloaded.js';

const SEEDS = 2 ** 48;

/** Decides where each request runs. */
export class Dispatcher {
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

  private offload(request: SeededRequest, signal: AbortSignal | undefined): Promise<SampleResponse> {
    if (request.dataset === undefined) return new OffloadedDraw(this.context, null, request, signal).run();
    return this.library.use(request.dataset, (dataset) =>
      new OffloadedDraw(this.context, dataset, request, signal).run(),
    );
  }
}
