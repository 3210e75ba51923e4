// Which items pass a filter.
import { createHash } from 'node:crypto';
import { PLANNING_STREAM, seededRandom } from '../dpp/numbers/random.js';
import { shareable } from '../dpp/numbers/shared.js';
import type { Budget } from '../dpp/work/budget.js';
import { loopCost } from '../dpp/work/cost.js';
import type { ItemTable } from '../store/items/table.js';
import { type CompiledFilter, compileFilter } from './filter.js';
import { type MissingField, missingFields } from './filtering/fields.js';
import { indexedSearch, type Search } from './filtering/indexed.js';
import { PARSE_SECONDS } from './filtering/parts.js';

/** Up to this many rows are listed afresh for each request, and counted exactly. */
const FEW = 8192;
/** An estimate of the size stops at so many rows that pass, which makes it right within about an eighth. */
const HITS = 64;
/** Each field's index costs a pass over the items, so a filter on more of them reads the metadata itself. */
const MOST_INDEXED = 16;

/** `cached` says that the items are a dataset, for which the host keeps memos. */
export function select(items: ItemTable, filter: object | undefined, budget: Budget, cached: boolean): Selection {
  return new Selection(items, filter, budget, cached);
}

/**
 * The present items that pass a filter, or all of them. Only the questions about the whole dataset (`size`, `narrow`
 * and `rows`) open the index. Until then `admits` parses an item's metadata, which is the cheaper way for a few.
 */
export class Selection {
  readonly filtered: boolean;
  /** Later requests are likely to have the same filter. */
  readonly recurs: boolean;
  private readonly filter: CompiledFilter | null;
  private search: Search;
  private indexable: boolean;
  private hashed?: string;
  private listed?: Int32Array;
  private estimated?: number;

  constructor(
    private readonly items: ItemTable,
    private readonly source: object | undefined,
    private readonly budget: Budget,
    private readonly cached: boolean,
  ) {
    const charge = (entries: number): void => budget.spend(loopCost(250 * entries), 'Reading the filter');
    const filter = source !== undefined && Object.keys(source).length > 0 ? compileFilter(source, charge) : null;
    this.filter = filter;
    this.filtered = filter !== null;
    this.recurs = filter?.recurs ?? true;
    this.search = plainSearch(items, filter, budget);
    this.indexable = cached && filter !== null && filter.fields.length <= MOST_INDEXED;
  }

  /** Names it in the cache; null for inline items. */
  get key(): string | null {
    if (!this.cached) return null;
    const { changes } = this.items;
    return changes ? `${changes.key} ${this.name}` : this.name;
  }

  /** Names the filter alone, the same at every revision. */
  get name(): string {
    this.hashed ??= this.filter ? `filter ${digest(this.source)}` : 'all';
    return this.hashed;
  }

  /** Predicted seconds for one call of `admits`. */
  get testSeconds(): number {
    return this.search.testSeconds;
  }

  readonly admits = (row: number): boolean => !this.items.changes?.isRemoved(row) && this.search.test(row);

  /** The filter alone, which a removed row may pass too. */
  readonly passes = (row: number): boolean => this.search.test(row);

  /** How many items there are: exactly, unless a filter keeps many thousands and far more than `needed`. */
  size(needed = 0): number {
    const { vectors, changes } = this.items;
    if (!this.filter) return vectors.count - (changes?.removed.length ?? 0);
    if (!this.cached || this.open().most <= FEW) return this.rows().length;
    this.estimated ??= this.estimate();
    return this.estimated > Math.max(FEW, 4 * needed) ? this.estimated : this.rows().length;
  }

  /** The rows, if a filter keeps about this share of the dataset or less; null if testing rows is the better way. */
  narrow(share = 1 / 8): Int32Array | null {
    return this.filter && this.size() <= share * this.items.vectors.count ? this.rows() : null;
  }

  /** Increasing. It may pass over every item. */
  rows(): Int32Array {
    const { budget, items } = this;
    const { most, testSeconds, list } = this.open();
    this.listed ??= budget.remember(this.cached && most > FEW ? `${this.key} rows` : null, () => {
      budget.spend(most * testSeconds, `Filtering ${most} items`);
      const passed: number[] = [];
      list((row) => {
        if (!items.changes?.isRemoved(row)) passed.push(row);
      });
      const rows = shareable<Int32Array>(Int32Array, passed.length);
      rows.set(passed);
      return rows;
    });
    return this.listed;
  }

  /** The filter's fields that no item has. */
  missingFields(): MissingField[] {
    return this.filter ? missingFields(this.items, this.filter.fields, this.budget, this.cached) : [];
  }

  private open(): Search {
    if (this.indexable && this.filter) this.search = indexedSearch(this.items, this.filter, this.budget);
    this.indexable = false;
    return this.search;
  }

  /** From a seeded sample of the rows; 0 if too few of those pass to tell. */
  private estimate(): number {
    const { count } = this.items.vectors;
    const random = seededRandom(count, PLANNING_STREAM);
    const most = Math.min(FEW, (HITS * count) / FEW);
    for (let tried = 0, hits = 0; tried < most; tried++) {
      if (tried % HITS === 0) this.budget.spend(HITS * this.testSeconds, 'Trying out the filter');
      if (this.admits(Math.floor(random() * count)) && ++hits === HITS) {
        return Math.min(Math.round((count * HITS) / (tried + 1)), this.search.most);
      }
    }
    return 0;
  }
}

function digest(filter: unknown): string {
  // No checked filter has a list that begins with a list, so these stand-ins are like nothing else.
  const text = JSON.stringify(filter, (_name, value) =>
    typeof value === 'bigint' || value === undefined ? [[String(value)]] : value,
  );
  return createHash('sha256').update(text).digest('base64');
}

function plainSearch(items: ItemTable, filter: CompiledFilter | null, budget: Budget): Search {
  const { count } = items.vectors;
  const test = (row: number): boolean => !filter || filter.matches(items.metadataOf(row));
  return {
    test,
    testSeconds: filter ? PARSE_SECONDS + loopCost(20 * filter.tests) : loopCost(5),
    most: count,
    list(visit) {
      for (let row = 0; row < count; row++) {
        if (row % 1024 === 0) budget.host.beforeWork(0);
        if (test(row)) visit(row);
      }
    },
  };
}
