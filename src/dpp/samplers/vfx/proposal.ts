import type { Kernel } from '../../kernel/kernel.js';
import { type AliasTable, buildAliasTable, drawAlias } from '../../numbers/alias.js';
import { sum } from '../../numbers/arrays.js';
import type { Random } from '../../numbers/random.js';
import { type Metric, type NystromState, scoresOf } from '../../state/nystrom/state.js';
import type { Budget } from '../../work/budget.js';
import { loopCost } from '../../work/cost.js';

/** The scores for one k or α, ready to draw from. */
export interface Scores {
  metric: Metric;
  values: Float64Array;
  total: number;
  table: AliasTable;
}

/** The one step of a tuning that touches every item. */
export function tabulateScores(kernel: Kernel, state: NystromState, metric: Metric, budget: Budget): Scores {
  budget.spend(loopCost(kernel.size * (state.bands.length / 2 + 10)), 'Scoring the items');
  const values = scoresOf(state, metric);
  return { metric, values, total: sum(values), table: buildAliasTable(values) };
}

/** Draws positions in proportion to their scores. One that it does not admit must be dropped. */
export interface Urn {
  draw(random: Random): number;
  scoreOf(position: number): number;
  admits(position: number): boolean;
}

export function plainUrn({ values, table }: Scores): Urn {
  return { draw: (random) => drawAlias(table, random), scoreOf: (position) => values[position], admits: () => true };
}

export function without(urn: Urn, barred: Set<number>): Urn {
  return {
    draw: (random) => urn.draw(random),
    scoreOf: (position) => urn.scoreOf(position),
    admits: (position) => !barred.has(position) && urn.admits(position),
  };
}

export function massOf(urn: Urn, positions: Set<number>): number {
  let mass = 0;
  for (const position of positions) mass += urn.scoreOf(position);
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

/** Drops what the urn does not admit, and keeps any other item with the share of its score that conditioning leaves. */
export function thinned(kernel: Kernel, urn: Urn, reductionsOf?: (positions: Int32Array) => Float64Array): Proposal {
  return {
    kernel,
    add(sample: Sample, count: number, random: Random): number {
      const drawn: number[] = [];
      for (let i = 0; i < count; i++) {
        const position = urn.draw(random);
        if (urn.admits(position)) drawn.push(position);
      }
      if (drawn.length === 0) return 0;
      const reductions = reductionsOf?.(Int32Array.from(drawn));
      let added = 0;
      for (let i = 0; i < drawn.length; i++) {
        const whole = urn.scoreOf(drawn[i]);
        const score = reductions ? whole - reductions[i] : whole;
        if (reductions && random() * whole >= score) continue;
        addToSample(sample, drawn[i], score);
        added++;
      }
      return added;
    },
  };
}
