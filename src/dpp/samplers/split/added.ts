// The coordinates of rows that were added since the preparation.
import { scratch } from '../../../linalg/workspace.js';
import { Kernel, type KernelSpec } from '../../kernel/kernel.js';
import { range } from '../../numbers/arrays.js';
import type { Problem } from '../../problem.js';
import type { Coordinates } from '../../state/coordinates/pass.js';
import { type Shard, shardOf } from '../../state/coordinates/shard.js';
import { passCost, projector } from '../../state/nystrom/basis.js';
import { loopCost } from '../../work/cost.js';

/** Aligned blocks of these lengths outlive a revision. Only the rows after the last block are projected again. */
const BLOCKS = [2048, 256, 32];

/** The prepared state's parts that the split k-DPP draws from. */
export interface Base {
  key: string;
  kernel: KernelSpec;
  coordinates: Coordinates;
}

/** The shards of all rows, present or removed, in order. */
export function shardsOf(problem: Problem, base: Base): Shard[] {
  const { changes, vectors } = problem.similarity.items;
  if (!changes) return base.coordinates.shards;
  const shards = [...base.coordinates.shards];
  for (let from = changes.baseCount; from < vectors.count; ) {
    const length = BLOCKS.find((block) => from + block <= vectors.count);
    const to = length ? from + length : vectors.count;
    const key = `${length ? '' : `${changes.key} `}${base.key} coordinates ${from}-${to}`;
    shards.push(problem.budget.remember(key, () => project(problem, base, range(from, to))));
    from = to;
  }
  return shards;
}

/** Predicted seconds to project so many added rows at once. */
export function addingCost({ ground }: Problem, { basis }: Coordinates, rows: number): number {
  const m = basis.landmarks.length;
  if (rows === 0) return 0;
  return passCost(ground.shape, rows, m, basis.directions) + ground.shape.cost(m, 0) + loopCost(m * basis.directions);
}

/** The added rows that every revision projects anew. */
export const unblocked = (added: number): number => added % BLOCKS[BLOCKS.length - 1];

function project(problem: Problem, { kernel, coordinates }: Base, rows: Int32Array): Shard {
  const { similarity, budget } = problem;
  const { basis, unit } = coordinates;
  const { quality } = similarity.items;
  budget.spend(addingCost(problem, coordinates, rows.length), 'Projecting the added items');
  return scratch(() => {
    const logWeights = quality && Float64Array.from(rows, (row) => 2 * Math.log(quality[row]));
    const added = new Kernel(similarity, { ...kernel, rows, logWeights });
    const projection = {
      project: projector(new Kernel(similarity, kernel), basis),
      directions: basis.directions,
      unit,
    };
    return { ...shardOf(added, projection, 0, rows.length, () => budget.host.beforeWork(0)), first: rows[0] };
  });
}
