import type { Limits } from '../../limits.js';
import type { Cache } from '../serving/cache.js';
import type { LoadedDataset, Revision } from '../serving/loaded.js';
import { together } from '../workers/together.js';
import type { Attempt, Setback } from './attempt.js';
import { type Call, parsingSeconds } from './call.js';
import { type Encoded, joined } from './encoded.js';
import { type DrawTask, share } from './in-worker.js';
import type { InlineHost } from './inline.js';
import type { Lanes } from './lanes.js';
import type { RecentMemos } from './recent.js';

/** A smaller share of a request is not worth a message to another thread. */
const SMALLEST_PART_SECONDS = 0.025;

export interface DrawContext {
  cache: Cache;
  inline: InlineHost;
  lanes: Lanes;
  recent: RecentMemos;
  limits: Limits;
}

/** One request that needs workers: first for the memos it lacks, one by one, and then for its slates. */
export class OffloadedDraw {
  /** Held here too, so that the request gets on even if the cache drops an entry or has no room for it. */
  private readonly memos: Map<string, unknown>;
  private readonly failing = new Set<string>();
  /** The most predicted work that an attempt has met. */
  seconds = 0;

  constructor(
    private readonly context: DrawContext,
    private readonly dataset: LoadedDataset | null,
    private readonly revision: Revision | null,
    private readonly call: Call,
    private readonly signal: AbortSignal | undefined,
  ) {
    // The event loop learns which memos a request needs by trying it, where it can.
    const untried = call.body instanceof Uint8Array || !dataset?.resident;
    this.memos = untried ? context.recent.of(dataset) : new Map();
  }

  async run(): Promise<object> {
    this.signal?.throwIfAborted();
    let attempt = this.tryInline();
    while (!('answer' in attempt)) {
      this.signal?.throwIfAborted();
      attempt = 'built' in attempt ? this.tryInline() : await this.overcome(attempt);
    }
    this.context.recent.note(this.dataset, attempt.used ?? this.memos.keys());
    return attempt.answer;
  }

  private tryInline(): Attempt {
    const { inline } = this.context;
    if (this.call.body instanceof Uint8Array) return { path: [], seconds: 0 };
    const answer = inline.attempt(this.dataset, this.revision, this.call, this.memos);
    return answer ? { answer } : inline.setback;
  }

  private overcome({ path, seconds, failed }: Setback): Promise<Attempt> {
    this.seconds = Math.max(this.seconds, seconds);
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
    const attempt = await this.context.lanes.runDraw(
      this.task(path),
      seconds + parsingSeconds(this.call.body),
      this.signal,
    );
    if ('built' in attempt) this.context.cache.addMemo(dataset, key, attempt.built);
    return attempt;
  }

  private async draw(seconds: number): Promise<Attempt> {
    const { lanes } = this.context;
    const { count, body } = this.call;
    const parts = Math.min(count, lanes.width, Math.floor(seconds / SMALLEST_PART_SECONDS));
    if (parts < 2) return lanes.runDraw(this.task([]), seconds + parsingSeconds(body), this.signal);

    const attempts = await together(parts, parts, this.signal, (part, signal) => {
      const range = { from: Math.floor((count * part) / parts), to: Math.floor((count * (part + 1)) / parts) };
      return lanes.runDraw({ ...this.task([]), range }, seconds + parts * parsingSeconds(body), signal, parts);
    });
    const answers = attempts.flatMap((attempt) => ('answer' in attempt ? (attempt.answer as Encoded) : []));
    return attempts.find((attempt) => !('answer' in attempt)) ?? { answer: joined(answers) };
  }

  private task(path: string[]): Omit<DrawTask, 'seconds'> {
    const { revision, call, memos, failing } = this;
    return { dataset: revision && share(revision), call, limits: this.context.limits, memos, failing, path };
  }
}
