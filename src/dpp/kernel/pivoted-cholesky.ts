import { type Matrix, rowOf, zeroMatrix } from '../../linalg/matrix.js';
import { orderFalling } from '../../linalg/order.js';
import { multiplyVector } from '../../linalg/products.js';
import { scratch } from '../../linalg/workspace.js';
import { type Budget, tooExpensive } from '../work/budget.js';
import { blockCost, loopCost, productCost } from '../work/cost.js';
import { Kernel, type Pivots, weightedSpec } from './kernel.js';
import type { Points } from './similarity.js';

const BLOCK = 64;
/** Vectors stay in the workspace between steps up to this many numbers, and are read again beyond it. */
const KEPT_NUMBERS = 2 ** 23;
const MOST_COORDINATES = 2 ** 27;

export interface Pivot {
  position: number;
  /** The log of what was left of its L_ii. */
  logMass: number;
}

/** Items of similar weight. What is left of an item only falls, so a block can lag until its best might win. */
interface Block {
  positions: Int32Array;
  best: number;
  logBest: number;
  applied: number;
  points?: Points;
  coordinates?: Matrix;
}

/**
 * Factors a kernel one heaviest item at a time, after the pivots that it already has. The arithmetic is on S, with
 * the weights kept apart as logs, so that each item is judged against its own S_ii however steep the weights are.
 * It lives as long as the `scratch` it was made in.
 */
export class PivotedCholesky {
  private readonly rows: number[];
  private readonly factor: Matrix;
  private readonly own: Float64Array;
  private readonly left: Float64Array;
  /** The log of what is left of each L_ii, as of its block's last step. */
  private readonly logMasses: Float64Array;
  private readonly blocks: Block[] = [];
  private opened = 0;

  constructor(
    private readonly kernel: Kernel,
    steps: number,
    private readonly budget: Budget,
  ) {
    const { similarity, spec, size } = kernel;
    const given = spec.pivots?.rows.length ?? 0;
    const constant = similarity.constantDiagonal;
    budget.spend(loopCost(50 * size) + (constant === null ? kernel.cost(size, 0) : 0), 'Ranking the items');
    this.rows = Array.from(spec.pivots?.rows ?? []);
    this.factor = zeroMatrix(given + steps, given + steps);
    for (let j = 0; spec.pivots && j < given; j++) {
      this.factor.data.set(spec.pivots.factor.subarray(j * given, (j + 1) * given), j * this.factor.cols);
    }
    this.own = new Kernel(similarity, weightedSpec(spec.rows, null)).diagonals();
    this.left = this.own.slice();
    this.logMasses = new Float64Array(size);
    for (let i = 0; i < size; i++) this.logMasses[i] = kernel.logWeightAt(i) + Math.log(this.own[i]);
    const order = orderFalling(this.logMasses);
    for (let start = 0; start < size; start += BLOCK) {
      const block = { positions: order.subarray(start, start + BLOCK), best: 0, logBest: 0, applied: 0 };
      this.findBest(block);
      this.blocks.push(block);
    }
  }

  /** Takes an item within `slack` (a log) of the heaviest left. Null when the pivots span every item. */
  next(slack = 0): Pivot | null {
    if (this.rows.length >= this.kernel.similarity.mostRank) return null;
    let winner: Block | null = null;
    for (const block of this.blocks) {
      const toBeat: number = winner ? winner.logBest : -Infinity;
      if (block.applied < this.rows.length && block.logBest > toBeat + slack) this.catchUp(block);
      if (block.applied === this.rows.length && block.logBest > toBeat) winner = block;
    }
    if (!winner) return null;
    const position = winner.positions[winner.best];
    const { cols, data } = this.factor;
    const step = this.rows.length;
    for (let j = 0; winner.coordinates && j < step; j++) {
      data[step * cols + j] = winner.coordinates.data[winner.best * cols + j];
    }
    data[step * cols + step] = Math.sqrt(this.left[position]);
    this.rows.push(this.kernel.rowAt(position));
    return { position, logMass: winner.logBest };
  }

  /** Takes `count` items, or all that there are. */
  take(count: number, slack = 0): Pivot[] {
    const taken: Pivot[] = [];
    while (taken.length < count) {
      const pivot = this.next(slack);
      if (!pivot) break;
      taken.push(pivot);
    }
    return taken;
  }

  /** The log of an upper bound on the trace that was left when `pivot`, the latest, was taken. */
  logTraceAt(pivot: Pivot): number {
    let total = 0;
    for (let i = 0; i < this.left.length; i++) total += Math.exp(this.logMasses[i] - pivot.logMass);
    return pivot.logMass + Math.log(total);
  }

  /** The kernel's own pivots, then one taken here for each entry of `logShrink`. */
  pivots(logShrink: number[]): Pivots | null {
    const all = Float64Array.from([...(this.kernel.spec.pivots?.logShrink ?? []), ...logShrink]);
    const count = all.length;
    const factor = new Float64Array(count * count);
    for (let j = 0; j < count; j++) {
      factor.set(this.factor.data.subarray(j * this.factor.cols, j * this.factor.cols + count), j * count);
    }
    return count ? { rows: Int32Array.from(this.rows.slice(0, count)), factor, logShrink: all } : null;
  }

  private catchUp(block: Block): void {
    const { similarity } = this.kernel;
    const { positions } = block;
    const behind = this.rows.length - block.applied;
    const capacity = this.factor.cols;
    this.budget.spend(
      blockCost(positions.length, behind, similarity.dimensions) + productCost(positions.length, behind, capacity),
      'Picking the heaviest items',
    );
    const coordinates = block.coordinates ?? this.open(block);
    scratch(() => {
      const points = block.points ?? similarity.load(this.kernel.rowsAt(positions));
      const similar = similarity.between(points, similarity.load(Int32Array.from(this.rows.slice(block.applied))));
      for (let j = 0; j < behind; j++, block.applied++) this.apply(block, coordinates, similar, j);
    });
    for (let i = 0; i < positions.length; i++) {
      const position = positions[i];
      this.logMasses[position] = this.kernel.logWeightAt(position) + Math.log(this.left[position]);
    }
    this.findBest(block);
  }

  private findBest(block: Block): void {
    const { positions } = block;
    block.logBest = -Infinity;
    for (let i = 0; i < positions.length; i++) {
      const logMass = this.logMasses[positions[i]];
      if (logMass > block.logBest) {
        block.logBest = logMass;
        block.best = i;
      }
    }
  }

  private open(block: Block): Matrix {
    const { similarity } = this.kernel;
    this.opened += block.positions.length;
    if (this.opened * this.factor.cols > MOST_COORDINATES) {
      throw tooExpensive(`Comparing ${this.kernel.size} items with ${this.factor.cols} would take too much memory.`);
    }
    if (this.opened * similarity.dimensions <= KEPT_NUMBERS) {
      block.points = similarity.load(this.kernel.rowsAt(block.positions));
    }
    block.coordinates = zeroMatrix(block.positions.length, this.factor.cols);
    return block.coordinates;
  }

  /** Takes the next pivot's direction out of a block, given their similarities in one column of `similar`. */
  private apply({ positions, applied: step }: Block, coordinates: Matrix, similar: Matrix, column: number): void {
    const { left, own, factor } = this;
    const { resolution } = this.kernel.similarity;
    const explained = multiplyVector(coordinates, rowOf(factor, step));
    const length = factor.data[step * factor.cols + step];
    for (let i = 0; i < positions.length; i++) {
      const position = positions[i];
      if (left[position] === 0) continue;
      const coordinate = (similar.data[i * similar.cols + column] - explained[i]) / length;
      coordinates.data[i * factor.cols + step] = coordinate;
      const rest = left[position] - coordinate * coordinate;
      const isPivot = this.kernel.rowAt(position) === this.rows[step];
      left[position] = rest > resolution * own[position] && !isPivot ? rest : 0;
    }
  }
}
