import { orderFalling } from '../../linalg/order.js';
import type { Target } from '../../linalg/scores.js';
import type { Sieve } from '../../linalg/sketch.js';
import type { Items } from '../kernel/items.js';
import type { Budget } from '../work/budget.js';
import { loopCost, scoreCost } from '../work/cost.js';
import { keyOf } from './bounds.js';
import { Largest } from './largest.js';
import { exactScores } from './scores.js';

/** Best first; of equal scores, the earlier row first. The scores are exactly those of `scoreRows`. */
export interface Best {
  rows: Int32Array;
  scores: Float64Array;
}

/** Testing a row against the filter and the heap. */
const OFFER_SECONDS = loopCost(20);

const capacityFor = (pool: number): number => 4 * pool + 256;
/** In random order, the ith row is among the best so far with probability pool / i. Loose bounds let in a few more. */
const expectedOffers = (pool: number, rows: number): number => Math.min(rows, 3 * pool * (1 + Math.log(rows / pool)));

/** Predicted seconds to find the pool among so many rows, besides reading them. */
export function shortlistCost(pool: number, rows: number, dimensions: number): number {
  return 5e-6 + expectedOffers(pool, rows) * OFFER_SECONDS + scoreCost(Math.min(rows, 3 * pool), dimensions);
}

/**
 * The rows that may be among a query's best, from bounds on their keys. A row is dropped only when `pool` eligible
 * rows are certain to beat it. Rows must be offered in increasing order.
 */
export class Shortlist implements Sieve {
  private readonly lowerBounds: Largest;
  private readonly rows: Int32Array;
  private readonly upperBounds: Float64Array;
  private count = 0;
  /** How many more offers the request has paid for. */
  private prepaid: number;

  /** `pool` is at least 1, and at most the `candidates`, which is how many rows there are to offer. */
  constructor(
    private readonly items: Items,
    readonly target: Target,
    private readonly pool: number,
    candidates: number,
    private readonly admits: ((row: number) => boolean) | undefined,
    private readonly budget: Budget,
  ) {
    this.lowerBounds = new Largest(pool);
    this.rows = new Int32Array(Math.min(capacityFor(pool), candidates + 1));
    this.upperBounds = new Float64Array(this.rows.length);
    this.prepaid = expectedOffers(pool, candidates);
  }

  get threshold(): number {
    return this.lowerBounds.least;
  }

  take(found: Float64Array, count: number, first: number): void {
    for (let i = 0; i < 3 * count; i += 3) this.offer(first + found[i], found[i + 1], found[i + 2]);
  }

  /** Offers exact scores, of the listed rows or of those from `first` on. */
  takeScores(scores: Float64Array, rows: Int32Array | number): void {
    for (let i = 0; i < scores.length; i++) {
      const key = keyOf(scores[i], this.target);
      if (!(key < this.threshold)) this.offer(typeof rows === 'number' ? rows + i : rows[i], key, key);
    }
  }

  finish(): Best {
    this.prune();
    const { scores, places } = this.rank();
    const best = { rows: new Int32Array(places.length), scores: new Float64Array(places.length) };
    for (let i = 0; i < places.length; i++) {
      best.rows[i] = this.rows[places[i]];
      best.scores[i] = scores[places[i]];
    }
    return best;
  }

  private offer(row: number, lower: number, upper: number): void {
    if (upper < this.threshold) return;
    if (--this.prepaid < 0) {
      this.budget.overrun(1024 * OFFER_SECONDS);
      this.prepaid += 1024;
    }
    if (this.items.changes?.isRemoved(row) || (this.admits && !this.admits(row))) return;
    this.lowerBounds.offer(lower);
    this.rows[this.count] = row;
    this.upperBounds[this.count++] = upper;
    if (this.count === this.rows.length) this.makeRoom();
  }

  private prune(): void {
    const { rows, upperBounds, threshold } = this;
    let kept = 0;
    for (let i = 0; i < this.count; i++) {
      rows[kept] = rows[i];
      upperBounds[kept] = upperBounds[i];
      kept += Number(!(upperBounds[i] < threshold));
    }
    this.count = kept;
  }

  /** Where the bounds cannot tell enough rows apart, as among ties, their exact scores do. */
  private makeRoom(): void {
    this.prune();
    if (8 * this.count < 7 * this.rows.length) return;
    this.budget.overrun(scoreCost(this.count, this.target.vector.length));
    const kept = this.rank().places.sort();
    for (let i = 0; i < kept.length; i++) {
      this.rows[i] = this.rows[kept[i]];
      this.upperBounds[i] = this.upperBounds[kept[i]];
    }
    this.count = kept.length;
  }

  private rank(): { scores: Float64Array; places: Int32Array } {
    const scores = exactScores(this.items.vectors, this.rows.subarray(0, this.count), this.target);
    return { scores, places: orderFalling(scores).subarray(0, this.pool) };
  }
}
