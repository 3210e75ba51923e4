// The order in which a slate is shown.
import { compared, correlations } from '../dpp/kernel/likeness.js';
import { type Random, shuffle } from '../dpp/numbers/random.js';
import type { Problem } from '../dpp/problem.js';
import type { Draw } from '../dpp/strategy.js';
import { blockCost, loopCost } from '../dpp/work/cost.js';
import { scratch } from '../linalg/workspace.js';
import type { SampleRequest } from './types.js';

type Order = SampleRequest['order'];

/** How many places back an item is kept from its like, and the most passes that then part alike neighbours. */
const REACH = 4;
const PASSES = 4;

/** Predicted seconds to order one slate, where that is more than writing it. */
export function orderCost({ plainSimilarity, pinned }: Problem, order: Order, items: number): number {
  const size = items + Math.min(pinned.length, REACH);
  return order === 'spread' ? blockCost(size, size, plainSimilarity.dimensions) + loopCost(20 * size * size) : 0;
}

/** The drawn rows in the order that is asked for. Items that fill a slate stay last. */
export function ordered(problem: Problem, { rows, filled = 0 }: Draw, order: Order, random: Random): number[] {
  const { scoreOf } = problem;
  const drawn = shuffle(rows.slice(0, rows.length - filled), random);
  if (scoreOf && order !== 'random') drawn.sort((a, b) => scoreOf(b) - scoreOf(a));
  const shown = order === 'spread' && drawn.length > 1 ? scratch(() => spread(problem, drawn)) : drawn;
  return filled > 0 ? shown.concat(rows.slice(-filled)) : shown;
}

/** Begins with the first row, or after the pinned ones, and goes on with the row that is least like the last few. */
function spread({ plainSimilarity, pinned }: Problem, rows: number[]): number[] {
  const before = pinned.slice(-REACH);
  const all = [...before, ...rows];
  const n = all.length;
  const items = compared(plainSimilarity, Int32Array.from(all));
  // The cost of showing two items together soars as they near being twins.
  const costs = correlations(plainSimilarity, items, items).data;
  for (let at = 0; at < costs.length; at++) costs[at] = (1.001 - Math.max(0, costs[at])) ** -2;
  const path = all.map((_, at) => at);
  for (let place = Math.max(1, before.length); place < n; place++) {
    let [best, least] = [place, Infinity];
    for (let at = place; at < n; at++) {
      let cost = 0;
      for (let back = 1; back <= Math.min(REACH, place); back++) {
        cost += costs[path[place - back] * n + path[at]] / (1 << back);
      }
      if (cost < least) [best, least] = [at, cost];
    }
    path.splice(place, 0, ...path.splice(best, 1));
  }
  for (let pass = 0; pass < PASSES && untangle(path, costs, before.length); pass++);
  return path.slice(before.length).map((at) => all[at]);
}

/** Alike items are left for last, side by side. This reverses each stretch whose ends then get far better neighbours. */
function untangle(path: number[], costs: Float64Array, fixed: number): boolean {
  const n = path.length;
  const cost = (a: number, b: number): number => (a < 0 || b >= n ? 0 : costs[path[a] * n + path[b]]);
  let changed = false;
  for (let from = n - 2; from >= fixed; from--) {
    for (let to = from + 1; to < n; to++) {
      const [now, then] = [cost(from - 1, from) + cost(to, to + 1), cost(from - 1, to) + cost(from, to + 1)];
      // The first place is given up only to part twins.
      if (then >= now / (from === 0 ? 10 : 1.5)) continue;
      path.splice(from, 0, ...path.splice(from, to - from + 1).reverse());
      changed = true;
    }
  }
  return changed;
}
