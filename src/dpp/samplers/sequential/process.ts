// The law of `sequential`: each step takes an allowed item in proportion to L_ii·(1 − c_i²)^repulsion.
import { Kernel, positionOf, weightedSpec } from '../../kernel/kernel.js';
import { Members } from '../../kernel/likeness.js';
import { shareable } from '../../numbers/shared.js';
import type { Problem } from '../../problem.js';
import { loopCost } from '../../work/cost.js';
import { type Rulebook, rulebookOf } from '../rules/guard.js';

export const DEFAULT_REPULSION = 12;
/** Beyond this the farthest item is taken anyway, and the logs of the weights stay finite. */
const MOST_REPULSION = 1e15;

/** What the slates of one request share. Items are named by their position in the ground set. */
export class Process {
  readonly size: number;
  /** The log of each L_ii, up to a constant; −∞ for an item that may not be drawn. */
  readonly logMasses: Float64Array;
  readonly book: Rulebook | null;
  /** How many of the latest items repel. */
  readonly reach: number;
  private readonly rows: Int32Array | null;
  private readonly repulsion: number;

  constructor(
    readonly problem: Problem,
    readonly k: number,
  ) {
    const { ground, restriction, repulsion = DEFAULT_REPULSION, window = Infinity } = problem;
    this.size = ground.spec.rows?.length ?? ground.shape.size;
    this.rows = ground.spec.rows;
    this.repulsion = Math.min(repulsion, MOST_REPULSION);
    this.reach = repulsion === 0 ? 0 : window - 1;
    this.logMasses = logMassesOf(problem);
    for (const position of restriction?.barred ?? []) this.logMasses[position] = -Infinity;
    this.book = rulebookOf(problem, k);
  }

  rowAt(position: number): number {
    return this.rows ? this.rows[position] : position;
  }

  /** −1 for a row outside the ground set. */
  positionOf(row: number): number {
    return this.rows || row < this.size ? positionOf(this.problem.ground.spec, row) : -1;
  }

  /** The items that repel before the first step, oldest first, with room for k more. */
  members(): Members {
    const { plainSimilarity, unlike, pinned } = this.problem;
    const members = new Members(plainSimilarity, unlike.length + pinned.length + this.k);
    members.push(
      unlike.map(({ row }) => row),
      unlike.map(({ strength }) => strength),
    );
    members.push(pinned);
    return members;
  }

  /** The log of an item's weight, given its largest c. What rounding leaves of a copy counts as nothing. */
  logWeight(position: number, closest: number): number {
    if (closest <= 0) return this.logMasses[position];
    const left = 1 - closest * closest;
    if (left <= this.problem.plainSimilarity.resolution) return -Infinity;
    return this.logMasses[position] + this.repulsion * Math.log(left);
  }
}

function logMassesOf({ ground, plainSimilarity, budget }: Problem): Float64Array {
  const { rows, logWeights } = ground.spec;
  const size = rows?.length ?? ground.shape.size;
  budget.spend(loopCost(2 * size), 'Weighing the items');
  const logMasses = new Float64Array(size);
  if (logWeights) logMasses.set(logWeights);
  if (plainSimilarity.constantDiagonal !== null) return logMasses;
  const logOwn = budget.remember(ground.key && `${ground.key} log diagonal`, () => {
    const kernel = new Kernel(plainSimilarity, weightedSpec(rows, null));
    budget.spend(kernel.cost(size, 4), 'Weighing the items');
    const values = shareable<Float64Array>(Float64Array, size);
    kernel.forBlocks(0, size, (batch, start) => values.set(kernel.diagonal(batch).map(Math.log), start));
    return values;
  });
  for (let i = 0; i < size; i++) logMasses[i] += logOwn[i];
  return logMasses;
}
