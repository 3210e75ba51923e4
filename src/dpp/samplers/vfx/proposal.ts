import type { Kernel } from '../../kernel/kernel.js';
import { type AliasTable, buildAliasTable, drawAlias } from '../../numbers/alias.js';
import type { Random } from '../../numbers/random.js';
import { type Metric, type NystromState, scoresOf } from '../../state/nystrom/state.js';
import type { Budget } from '../../work/budget.js';
import { loopCost } from '../../work/cost.js';

/** The scores for one k or α, ready to draw from. */
export interface Scores {
  metric: Metric;
  values: Float64Array;
  table: AliasTable;
}

/** The one step of a tuning that touches every item. */
export function tabulateScores(kernel: Kernel, state: NystromState, metric: Metric, budget: Budget): Scores {
  budget.spend(loopCost(kernel.size * (state.bands.length / 2 + 10)), 'Scoring the items');
  const values = scoresOf(state, metric);
  return { metric, values, table: buildAliasTable(values) };
}

export function massOf({ values }: Scores, positions: Set<number>): number {
  let mass = 0;
  for (const position of positions) mass += values[position];
  return mass;
}

/** The intermediate sample σ. An item drawn several times appears once, with the sum of its `1 / l`. */
export type Sample = Map<number, number>;

export function addToSample(sample: Sample, position: number, score: number): void {
  sample.set(position, (sample.get(position) ?? 0) + 1 / score);
}

/** Where a trial's items come from. */
export interface Proposal {
  kernel: Kernel;
  /** Draws `count` items independently in proportion to their scores, and returns how many it added to `sample`. */
  add(sample: Sample, count: number, random: Random): number;
}

export function plainProposal(kernel: Kernel, { values, table }: Scores): Proposal {
  return {
    kernel,
    add(sample: Sample, count: number, random: Random): number {
      for (let i = 0; i < count; i++) {
        const position = drawAlias(table, random);
        addToSample(sample, position, values[position]);
      }
      return count;
    },
  };
}
