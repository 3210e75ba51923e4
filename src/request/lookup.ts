// From a request's ids to rows.
import { DppError } from '../errors.js';
import { show } from '../ingest/validate.js';
import type { ItemTable } from '../store/items/table.js';
import type { Id } from './types.js';

/** Ids that a sentence names. */
const MOST_NAMED = 10;

export function listOf(ids: string[]): string {
  const more = ids.length > MOST_NAMED ? ` and ${ids.length - MOST_NAMED} more` : '';
  return ids.slice(0, MOST_NAMED).map(show).join(', ') + more;
}

/** Collects the ids that no item has, so that all of them are refused, or skipped, together. */
export class Lookup {
  private readonly unknown = new Set<string>();
  private readonly fields = new Set<string>();

  constructor(
    readonly items: ItemTable,
    private readonly skips: boolean,
  ) {}

  /** −1 for an unknown id. */
  rowOf(id: Id, field: string): number {
    const row = this.items.rowOf(String(id));
    if (row < 0) {
      this.unknown.add(String(id));
      this.fields.add(field);
    }
    return row;
  }

  /** The known ones, each once. */
  rowsOf(ids: Id[] | undefined, field: string): number[] {
    return ids ? [...new Set(ids.map((id) => this.rowOf(id, field)))].filter((row) => row >= 0) : [];
  }

  /** Refuses the unknown ids so far, unless the request skips them. */
  check(): void {
    if (this.skips || this.unknown.size === 0) return;
    const ids = [...this.unknown];
    const [has, noun] = [this.fields.size > 1 ? 'have' : 'has', ids.length > 1 ? 'ids' : 'id'];
    const vectors = this.fields.has('candidates') ? ', or give each such candidate its vector' : '';
    throw new DppError(
      'unknown_item',
      `${[...this.fields].join(' and ')} ${has} the ${noun} ${listOf(ids)}, which no item has. Set unknown to skip${vectors}.`,
      { ids },
    );
  }

  get skipped(): string[] | undefined {
    return this.skips ? [...this.unknown] : undefined;
  }
}
