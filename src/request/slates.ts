// From drawn rows to the slates of a response.

import type { Draw, Probabilities } from '../dpp/strategy.js';
import { tooExpensive } from '../dpp/work/budget.js';
import type { ItemTable } from '../store/items/table.js';
import type { Slate, SlateItem } from './types.js';

/** About what one response may take in memory, and what an item takes besides its id and metadata. */
const RESPONSE_BYTES = 256 * 2 ** 20;
const ITEM_BYTES = 100;
export const MOST_WRITTEN = Math.floor(RESPONSE_BYTES / ITEM_BYTES);
/** Fewer items than this fit a response whatever their metadata, so theirs is not measured. */
const UNMEASURED_ITEMS = 2000;

/** Predicted seconds to put one item in a response. */
export function itemSeconds(withMetadata: boolean): number {
  return withMetadata ? 5e-6 : 1e-6;
}

export class SlateWriter {
  readonly slates: Slate[] = [];
  private bytes = 0;

  /** `count` is that of the whole request, of which this writer may get a part. */
  constructor(
    private readonly items: ItemTable,
    private readonly included: number[],
    private readonly withMetadata: boolean,
    private readonly count: number,
  ) {}

  add({ rows, trials }: Draw, probabilities?: Probabilities): void {
    const { items, included, withMetadata, count } = this;
    const measured = (included.length + rows.length) * count > UNMEASURED_ITEMS;
    const entries = included.concat(rows).map((row, at) => {
      const item: SlateItem = { id: items.idOf(row) };
      if (withMetadata) item.metadata = items.metadataOf(row);
      if (probabilities)
        item.inclusionProbability = at < included.length ? 1 : probabilities.inclusion[at - included.length];
      if (measured)
        this.bytes += ITEM_BYTES + item.id.length + (item.metadata ? JSON.stringify(item.metadata).length : 0);
      return item;
    });
    this.slates.push({ items: entries, trials, logProbability: probabilities?.logProbability });
    // The first slates stand for the rest, so a request that is far too large is refused early.
    if (this.bytes * (count / Math.max(this.slates.length, Math.min(count, 20))) > RESPONSE_BYTES) {
      throw tooExpensive(`The response would be larger than ${RESPONSE_BYTES / 2 ** 20} MB. Ask for a smaller count.`);
    }
  }
}
