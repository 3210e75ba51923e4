import type { Limits } from '../../limits.js';
import type { SampleResponse } from '../../request/types.js';
import type { Cache } from '../serving/cache.js';
import type { LoadedDataset } from '../serving/loaded.js';
import { together } from '../workers/together.js';
import type { Attempt, SeededRequest, Setback } from './attempt.js';
import type { DrawTask } from './in-worker.js';
import type { InlineHost } from './inline.js';
import type { Lanes } from './lanes.js';

/** A smaller share of a request is not worth a message to another thread. */
const SMALLEST_PART_SECONDS = 0.025;

export interface DrawContext {
  cache: Cache;
  inline: InlineHost;
  lanes: Lanes;
  limits: Limits;
}

/** One request that needs workers: first for the memos it lacks, one by one, and then for its slates. */
export class OffloadedDraw {
  /** Held here too, so that the request gets on even if the cache drops an entry or has no room for it. */
  private readonly memos = new Map<string, unknown>();
  private readonly failing = new Set<string>();

  constructor(
    private readonly context: DrawContext,
    private readonly dataset: LoadedDataset | null,
    private readonly request: SeededRequest,
    private readonly signal: AbortSignal | undefined,
  ) {}

  async run(): Promise<SampleResponse> {
    this.signal?.throwIfAborted();
    let attempt = this.tryInline();
    while (!('response' in attempt)) {
      this.signal?.throwIfAborted();
      attempt = 'built' in attempt ? this.tryInline() : await this.overcome(attempt);
    }
    return attempt.response;
  }

  private tryInline(): Attempt {
    const { inline } = this.context;
    const response = inline.attempt(this.dataset, this.request, this.memos);
    return response ? { response } : inline.setback;
  }

  private overcome({ path, seconds, failed }: Setback): Promise<Attempt> {
    if (failed) this.failing.add(path[path.length - 1]);
    const wanted = path.slice(0, path.findLastIndex((key) => !this.failing.has(key)) + 1);
    return this.dataset && wanted.length > 0
      ? this.getMemo(this.dataset, { path: wanted, seconds })
      : this.draw(seconds);
  }

  private async getMemo(dataset: LoadedDataset, setback: Setback): Promise<Attempt> {
    const key = setback.path[setback.path.length - 1];
    const cached = this.context.cache.memo(dataset, key);
    const another = dataset.builds.get(key);
    let attempt: Attempt;
    if (cached) attempt = { built: cached.value };
    else if (another) {
      // Whatever else came of the other request's attempt, such as its client leaving, is not this one's concern.
      const theirs = await another.catch(() => setback);
      attempt = 'built' in theirs ? theirs : setback;
    } else {
      const build = this.build(dataset, key, setback).finally(() => dataset.builds.delete(key));
      dataset.builds.set(key, build);
      attempt = await build;
    }
    if ('built' in attempt) this.memos.set(key, attempt.built);
    return attempt;
  }

  private async build(dataset: LoadedDataset, key: string, { path, seconds }: Setback): Promise<Attempt> {
    const attempt = await this.context.lanes.run(this.task(path), seconds, this.signal);
    if ('built' in attempt) this.context.cache.addMemo(dataset, key, attempt.built);
    return attempt;
  }

  private async draw(seconds: number): Promise<Attempt> {
    const { lanes } = this.context;
    const count = this.request.count ?? 1;
    const parts = Math.min(count, lanes.width, Math.floor(seconds / SMALLEST_PART_SECONDS));
    if (parts < 2) return lanes.run(this.task([]), seconds, this.signal);

    const attempts = await together(parts, parts, this.signal, (part, signal) => {
      const range = { from: Math.floor((count * part) / parts), to: Math.floor((count * (part + 1)) / parts) };
      return lanes.run({ ...this.task([]), range }, seconds, signal, parts);
    });
    const responses: SampleResponse[] = [];
    for (const attempt of attempts) {
      if (!('response' in attempt)) return attempt;
      responses.push(attempt.response);
    }
    const response = { ...responses[0], samples: responses.flatMap((part) => part.samples) };
    if (responses.some((part) => part.truncated)) response.truncated = true;
    return { response };
  }

  private task(path: string[]): Omit<DrawTask, 'budget'> {
    const { dataset, request, memos, failing } = this;
    return {
      dataset: dataset && {
        name: dataset.name,
        version: dataset.version,
        items: dataset.ref,
        prepared: dataset.prepared,
      },
      request,
      limits: this.context.limits,
      memos,
      failing,
      path,
    };
  }
}
