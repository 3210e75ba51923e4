// From drawn rows to the slates of a response.

import type { Problem } from '../dpp/problem.js';
import type { Draw, Probabilities } from '../dpp/strategy.js';
import { tooExpensive } from '../dpp/work/budget.js';
import type { ItemTable } from '../store/items/table.js';
import type { SampleRequest, Slate, SlateItem } from './types.js';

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

/** An item as an answer shows it, before any probability. */
export function itemWriter(
  items: ItemTable,
  { scoreOf }: Problem,
  { withMetadata, withScores }: SampleRequest,
): (row: number) => SlateItem {
  return (row) => {
    const item: SlateItem = { id: items.idOf(row) };
    if (withScores) item.score = scoreOf?.(row);
    if (withMetadata) item.metadata = items.metadataOf(row);
    return item;
  };
}

export class SlateWriter {
  readonly slates: Slate[] = [];
  private readonly write: (row: number) => SlateItem;
  private bytes = 0;

  /** The problem's `count` is that of the whole request, of which this writer may get a part. */
  constructor(
    items: ItemTable,
    private readonly problem: Problem,
    request: SampleRequest,
  ) {
    this.write = itemWriter(items, problem, request);
  }

  /** `shown` has the draw's rows in the order of the answer; the probabilities are in the draw's own order. */
  add({ rows, trials, filled }: Draw, shown: number[], probabilities?: Probabilities): void {
    const { pinned, count } = this.problem;
    const entries = pinned.concat(shown).map(this.write);
    if (probabilities) addProbabilities(entries, rows, shown, probabilities);
    if (entries.length * count > UNMEASURED_ITEMS) {
      for (const { id, metadata } of entries) {
        this.bytes += ITEM_BYTES + id.length + (metadata ? JSON.stringify(metadata).length : 0);
      }
    }
    this.slates.push({ items: entries, trials, filled, logProbability: probabilities?.logProbability });
    // The first slates stand for the rest, so a request that is far too large is refused early.
    if (this.bytes * (count / Math.max(this.slates.length, Math.min(count, 20))) > RESPONSE_BYTES) {
      throw tooExpensive(`The response would be larger than ${RESPONSE_BYTES / 2 ** 20} MB. Ask for a smaller count.`);
    }
  }
}

function addProbabilities(entries: SlateItem[], rows: number[], shown: number[], chances: Probabilities): void {
  const { inclusion, steps } = chances;
  const pinned = entries.length - rows.length;
  const places = shown === rows ? null : new Map(rows.map((row, at) => [row, at]));
  entries.forEach((item, place) => {
    const at = places?.get(shown[place - pinned]) ?? place - pinned;
    if (at < 0 ? !steps : inclusion.length > 0) item.inclusionProbability = at < 0 ? 1 : inclusion[at];
    if (steps) item.stepProbability = at < 0 ? 1 : steps[at];
    if (steps && places) item.step = pinned + at;
  });
}
