// Proposals from a dataset's rows, old and added. Those that were removed or fail the filter are dropped.
import { drawAlias } from '../../../numbers/alias.js';
import { drawCumulative, PLANNING_STREAM, type Random, seededRandom } from '../../../numbers/random.js';
import type { Budget } from '../../../work/budget.js';
import { loopCost } from '../../../work/cost.js';
import type { Scores, Urn } from '../proposal.js';
import type { ScoredBlock } from './tail-scores.js';

/** Where fewer of the proposals are kept, the items are better off with a state of their own. */
export const LEAST_SHARE = 1 / 1000;
/** Predicted seconds to draw one proposal from a large table. */
export const PROPOSAL_SECONDS = loopCost(25);

export function totalOf({ totals }: ScoredBlock): number {
  return totals[totals.length - 1];
}

export class GrownUrn implements Urn {
  /** The scores of all the rows together, and of the added ones. It is not finite if one is too heavy for float32. */
  readonly total: number;
  readonly added: number;

  constructor(
    readonly scores: Scores,
    readonly blocks: ScoredBlock[],
    readonly admits: (row: number) => boolean,
  ) {
    this.added = blocks.reduce((total, block) => total + totalOf(block), 0);
    this.total = scores.total + this.added;
  }

  draw(random: Random): number {
    let point = this.added > 0 ? random() * this.total : 0;
    if (point < this.added) {
      for (const block of this.blocks) {
        point -= totalOf(block);
        if (point < 0) return block.firstRow + drawCumulative(block.totals, 0, block.totals.length, random);
      }
    }
    return drawAlias(this.scores.table, random);
  }

  scoreOf(row: number): number {
    const { blocks, scores } = this;
    if (row < scores.values.length) return scores.values[row];
    let at = blocks.length - 1;
    while (blocks[at].firstRow > row) at--;
    return blocks[at].values[row - blocks[at].firstRow];
  }

  without(barred: Set<number>): GrownUrn {
    return new GrownUrn(this.scores, this.blocks, (row) => !barred.has(row) && this.admits(row));
  }

  /** The share of proposals that are kept, from seeded ones until so many were; 0 if it seems under `LEAST_SHARE`. */
  keptShare(hits: number, testSeconds: number, budget: Budget): number {
    const random = seededRandom(hits, PLANNING_STREAM);
    for (let drawn = 0, found = 0; drawn * LEAST_SHARE < found + 4; drawn++) {
      if (drawn % 256 === 0) budget.spend(256 * (PROPOSAL_SECONDS + testSeconds), 'Trying out the proposals');
      if (this.admits(this.draw(random)) && ++found === hits) return hits / (drawn + 1);
    }
    return 0;
  }
}
