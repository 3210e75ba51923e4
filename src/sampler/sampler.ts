import { randomInt } from 'node:crypto';
import { checkKernelOptions, type KernelDescription } from '../dpp/options.js';
import { prepare } from '../dpp/prepare.js';
import type { Host } from '../dpp/work/host.js';
import type { Limits } from '../limits.js';
import { answer, type OpenDataset } from '../request/answer.js';
import { checkRequest } from '../request/check.js';
import { inlineItems } from '../request/inline-items.js';
import type { InlineItem, SampleRequest } from '../request/types.js';
import type { ItemTable } from '../store/items/table.js';
import { check, checkFilterDepth, type Rules, rulesFor, withPlainVectors } from './arguments.js';
import { Memos } from './memos.js';
import type { DrawRequest, InlineRequest, Item, LimitOptions, SamplerOptions, Samples, Vector } from './types.js';

const DEFAULT_CACHE_MB = 256;
const NOTHING_KEPT: Host = { remember: (_key, build) => build(), beforeWork() {} };

/** Prepares items once, and then draws from them as a server does from a dataset. All of it blocks the thread. */
export class Sampler {
  /** How many items there are. */
  readonly size: number;
  /** The kernel options, with every default settled. */
  readonly kernel: Readonly<KernelDescription>;
  readonly warnings: readonly string[];
  readonly #dataset: OpenDataset;
  readonly #rules: Rules;
  readonly #memos: Memos;

  /** The items are copied, so later changes to them have no effect. */
  constructor(items: readonly (Item | Vector)[], options: SamplerOptions = {}) {
    const { limits, cacheMb = DEFAULT_CACHE_MB, ...kernel } = options ?? {};
    const rules = rulesFor({ limits });
    check(rules.options, options, 'option');
    check(rules.items, { items }, 'field');
    checkKernelOptions(kernel);

    const table = withOwnMetadata(inlineItems(items as InlineItem[], kernel, rules.limits));
    const prepared = prepare(table, kernel);
    this.size = items.length;
    this.kernel = { ...prepared.kernel };
    this.warnings = [...prepared.warnings];
    this.#dataset = { name: 'items', version: 1, items: table, prepared };
    this.#rules = rules;
    this.#memos = new Memos(cacheMb * 2 ** 20);
  }

  sample(request: DrawRequest): Samples {
    check(this.#rules.draw, request, 'field');
    return draw(this.#dataset, { ...request, dataset: this.#dataset.name }, this.#rules.limits, this.#memos);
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
  checkFilterDepth(request.filter, limits);
  checkRequest(request, limits);
  const seed = request.seed ?? randomInt(2 ** 47);
  const { dataset: _name, version: _version, ...samples } = answer(from, { ...request, seed }, limits, host);
  return samples;
}

/** Metadata is held as JSON, as a server holds it, so that no caller's object is shared with a filter or a slate. */
function withOwnMetadata(table: ItemTable): ItemTable {
  const texts = Array.from({ length: table.vectors.count }, (_, row) =>
    JSON.stringify(table.metadataOf(row) ?? undefined),
  );
  return { ...table, metadataOf: (row) => texts[row] && JSON.parse(texts[row]) };
}
