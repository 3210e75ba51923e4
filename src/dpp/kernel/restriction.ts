// Included and excluded items. Either they are folded into a new kernel, which is always right but reads the whole
// ground set, or a sampler works around them with the state that it has.
import { DppError } from '../../errors.js';
import { cholesky } from '../../linalg/cholesky.js';
import { scratch } from '../../linalg/workspace.js';
import { kept, shareable } from '../numbers/shared.js';
import type { Budget } from '../work/budget.js';
import { blockCost, productCost } from '../work/cost.js';
import { type KernelSpec, type Pivots, positionOf, weightedSpec } from './kernel.js';
import type { Similarity } from './similarity.js';

export interface Restriction {
  included: Pivots | null;
  /** The ground set's rows that may not be drawn: the excluded items, and the included ones. */
  rows: Set<number>;
  /** The same as positions. Reading it reads the ground set's `spec`. */
  readonly barred: Set<number>;
}

/** Null if it would restrict nothing. */
export function restrictionOf(
  ground: { readonly spec: KernelSpec; has(row: number): boolean },
  included: Pivots | null,
  barredRows: number[],
): Restriction | null {
  const rows = new Set(barredRows.filter((row) => ground.has(row)));
  if (!included && rows.size === 0) return null;
  let barred: Set<number> | undefined;
  return {
    included,
    rows,
    get barred() {
      barred ??= new Set(Array.from(rows, (row) => positionOf(ground.spec, row)));
      return barred;
    },
  };
}

/** Conditioning on items removes their directions from every other item. */
export function conditionOn(similarity: Similarity, included: number[], budget: Budget): Pivots | null {
  const count = included.length;
  if (count === 0) return null;
  budget.spend(
    blockCost(count, count, similarity.dimensions) + productCost(count, count, count / 4),
    'Including items',
  );
  return scratch(() => {
    const rows = Int32Array.from(included);
    const points = similarity.load(rows);
    const factor = similarity.between(points, points);
    const own = similarity.diagonal(points);
    const failed = cholesky(factor);
    for (let j = 0; j < count; j++) {
      if (
        j === failed ||
        j >= similarity.mostRank ||
        factor.data[j * count + j] ** 2 <= similarity.resolution * own[j]
      ) {
        const cause = own[j] > 0 ? 'a duplicate or a combination of the included items before it' : 'a zero vector';
        const item = JSON.stringify(similarity.items.idOf(rows[j]));
        throw new DppError('invalid_request', `No slate can include item ${item}: it is ${cause}. Leave it out.`);
      }
    }
    return { rows, factor: kept(factor.data), logShrink: new Float64Array(count).fill(-Infinity) };
  });
}

/** The kernel of the items that remain, given the included ones. */
export function fold(spec: KernelSpec, size: number, { included, barred }: Restriction): KernelSpec {
  const rows = shareable<Int32Array>(Int32Array, size - barred.size);
  const logWeights = spec.logWeights && shareable<Float64Array>(Float64Array, rows.length);
  for (let position = 0, at = 0; position < size; position++) {
    if (barred.has(position)) continue;
    if (logWeights && spec.logWeights) logWeights[at] = spec.logWeights[position];
    rows[at++] = spec.rows ? spec.rows[position] : position;
  }
  return { ...weightedSpec(rows, logWeights), pivots: included };
}
