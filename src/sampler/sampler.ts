import { randomInt } from 'node:crypto';
import { checkKernelOptions, type KernelDescription, type KernelOptions, usesUnitLength } from '../dpp/options.js';
import type { Host } from '../dpp/work/host.js';
import { DppError } from '../errors.js';
import type { Limits } from '../limits.js';
import { answer } from '../request/answer.js';
import { checkRequest, invalid } from '../request/check.js';
import { checkEvaluation, evaluate } from '../request/evaluate.js';
import type { OpenDataset } from '../request/source.js';
import type { EvaluateRequest, Id, SampleRequest } from '../request/types.js';
import type { NewItem } from '../store/tail/tail.js';
import { check, checkDepths, type Rules, rowsOf, rulesFor, withPlainVectors } from './arguments.js';
import { Catalogue, itemAt, itemsIn } from './catalogue.js';
import type {
  BatchResult,
  DrawRequest,
  Evaluation,
  EvaluationRequest,
  InlineRequest,
  Item,
  ItemPatch,
  LimitOptions,
  SamplerOptions,
  Samples,
  StoredItem,
  Vector,
  VectorRows,
  Written,
} from './types.js';
import { idsToDelete, patched, upserted } from './writes.js';

const DEFAULT_CACHE_MB = 256;
const NOTHING_KEPT: Host = { remember: (_key, build) => build(), beforeWork() {} };

/**
 * Prepares items once, and then draws from them and changes them as a server does a dataset. A change is whole or not
 * at all. All of it blocks the thread, the occasional compaction too.
 */
export class Sampler implements Iterable<StoredItem> {
  #catalogue: Catalogue;
  readonly #rules: Rules;

  /** The items are copied, so later changes to them have no effect. */
  constructor(given: readonly (Item | Vector)[] | VectorRows, options: SamplerOptions = {}) {
    const items = rowsOf(given) as readonly (Item | Vector)[];
    const { limits, cacheMb = DEFAULT_CACHE_MB, ...kernel } = options ?? {};
    const rules = rulesFor({ limits });
    check(rules.options, options, 'option');
    check(rules.items, { items }, 'field');
    checkKernelOptions(kernel);
    this.#rules = rules;
    this.#catalogue = new Catalogue(items, kernel, { limits: rules.limits, cacheBytes: cacheMb * 2 ** 20 });
  }

  /** How many items there are. */
  get size(): number {
    return this.#catalogue.size;
  }

  /** The kernel options, with every default settled. */
  get kernel(): Readonly<KernelDescription> {
    return { ...this.#catalogue.prepared.kernel };
  }

  get warnings(): readonly string[] {
    return [...this.#catalogue.prepared.warnings];
  }

  /** Rises with every change and compaction. One revision, request and seed give the same slates. */
  get revision(): number {
    return this.#catalogue.revision;
  }

  sample(request: DrawRequest): Samples {
    const fields = this.#checked(this.#rules.draw, request);
    const { dataset, memos } = this.#fresh();
    return draw(dataset, fields, this.#rules.limits, memos);
  }

  /** Answers each request as `sample` does, with its error in the place of one that is refused. */
  sampleBatch(requests: readonly DrawRequest[]): BatchResult[] {
    if (!Array.isArray(requests)) throw invalid('Give the requests as a list.');
    return Array.from(requests, (request) => {
      try {
        return this.sample(request);
      } catch (error) {
        if (error instanceof DppError) return error;
        throw error;
      }
    });
  }

  /** The probabilities that a request gives to some slates, and how varied they are. */
  evaluate(request: EvaluationRequest): Evaluation {
    const { limits, evaluation } = this.#rules;
    const fields = this.#checked(evaluation, request) as EvaluateRequest;
    checkDepths(fields, limits);
    checkEvaluation(fields, limits);
    const { dataset, memos } = this.#fresh();
    const { dataset: _name, version: _version, ...result } = evaluate(dataset, fields, limits, memos);
    return result;
  }

  /** Adds items, or replaces those whose id exists. */
  upsert(items: readonly (Item & { id: Id })[]): Written {
    const { options, items: present } = this.#changeable();
    check(this.#rules.items, { items }, 'field');
    return this.#write(upserted(present, items, usesUnitLength(options), this.#rules.limits), []);
  }

  /** Changes only the qualities and metadata of items that exist. */
  patch(items: readonly ItemPatch[]): Written {
    const { items: present } = this.#changeable();
    check(this.#rules.patches, { items }, 'field');
    return this.#write(patched(present, items, this.#rules.limits), []);
  }

  /** Removes the items with these ids, or those that pass a filter. Ids that do not exist are counted as `missing`. */
  delete(which: readonly Id[] | { filter: Record<string, unknown> }): Written {
    return this.#write([], idsToDelete(this.#changeable(), which, this.#rules.limits));
  }

  get(id: Id): StoredItem | undefined {
    const { items } = this.#catalogue;
    const row = items.rowOf(String(id));
    return row < 0 ? undefined : itemAt(items, row);
  }

  /** The items as they are now. Changes during the iteration do not affect it. */
  [Symbol.iterator](): Iterator<StoredItem> {
    return itemsIn(this.#catalogue.items);
  }

  /** Prepares the items again with these options changed. One that is given as undefined returns to its default. */
  configure(options: KernelOptions): void {
    check(this.#rules.kernel, options, 'option');
    const merged = { ...this.#catalogue.options, ...options };
    if ((merged.kernel ?? 'rbf') !== 'rbf') merged.bandwidth = options.bandwidth;
    checkKernelOptions(merged);
    if (this.size === 0) throw invalid('There are no items to prepare. Add some first.');
    this.#catalogue = this.#catalogue.preparedWith(merged);
  }

  /** Prepares the changed items again now, so that a later write or draw need not. The law stays the same. */
  compact(): void {
    this.#catalogue = this.#catalogue.compacted();
  }

  #checked(schema: Rules['draw'], request: unknown): SampleRequest {
    const fields = withPlainVectors(request);
    check(schema, fields, 'field');
    const { minRevision = 0 } = fields as SampleRequest;
    if (minRevision > this.revision)
      throw invalid(`minRevision is ${minRevision}, and the revision is ${this.revision}.`);
    return Object.assign(fields as SampleRequest, { dataset: 'items' });
  }

  #fresh(): Catalogue {
    if (this.#catalogue.isStale()) this.compact();
    return this.#catalogue;
  }

  #changeable(): Catalogue {
    if (this.#catalogue.options.kernel !== 'precomputed') return this.#catalogue;
    throw invalid('The items of a precomputed kernel cannot be changed, since each holds a column for every other.');
  }

  #write(puts: NewItem[], removals: string[]): Written {
    const { updated, removed } = this.#catalogue.write(puts, removals);
    if (this.#catalogue.hasLongTail()) this.compact();
    const { revision } = this;
    return { revision, added: puts.length - updated, updated, removed, missing: removals.length - removed };
  }
}

/** Draws from items that are used once, such as the results of a search, and keeps nothing. */
export function sample(request: InlineRequest, options: LimitOptions = {}): Samples {
  const rules = rulesFor(options);
  const plain = withPlainVectors(request);
  check(rules.inline, plain, 'field');
  return draw(null, plain as SampleRequest, rules.limits, NOTHING_KEPT);
}

function draw(from: OpenDataset | null, request: SampleRequest, limits: Limits, host: Host): Samples {
  checkDepths(request, limits);
  checkRequest(request, limits);
  const seed = request.seed ?? randomInt(2 ** 47);
  const { dataset: _name, version: _version, ...samples } = answer(from, { ...request, seed }, limits, host);
  return samples;
}
