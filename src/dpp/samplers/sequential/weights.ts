import { largest } from '../../numbers/arrays.js';
import type { Random } from '../../numbers/random.js';

/** A total below this is scaled up again, long before the weights that matter underflow. */
const LEAST_TOTAL = 1e-150;

/** Weights that are given as logs and change one at a time, in a tree of sums. Sums are never updated by difference. */
export class Weights {
  private readonly sums: Float64Array;
  private readonly size: number;
  private shift = 0;

  /** Takes over `logs`. */
  constructor(
    readonly logs: Float64Array,
    like?: Weights,
  ) {
    this.size = logs.length;
    this.sums = like ? like.sums.slice() : new Float64Array(2 * logs.length);
    if (like) this.shift = like.shift;
    else this.rescale();
  }

  copy(): Weights {
    return new Weights(this.logs.slice(), this);
  }

  /** The weights have left the range of their scale, and `rescale` must come before the next draw. */
  get faded(): boolean {
    return !(this.sums[1] > LEAST_TOTAL && this.sums[1] < 1 / LEAST_TOTAL);
  }

  get logTotal(): number {
    return this.shift + Math.log(this.sums[1]);
  }

  /** Returns whether any weight is above zero. */
  rescale(): boolean {
    const { logs, sums, size } = this;
    const top = largest(logs);
    if (top === -Infinity) return false;
    this.shift = top;
    for (let i = 0; i < size; i++) sums[size + i] = Math.exp(logs[i] - top);
    for (let node = size - 1; node > 0; node--) sums[node] = sums[2 * node] + sums[2 * node + 1];
    return true;
  }

  set(index: number, log: number): void {
    const { sums, size } = this;
    this.logs[index] = log;
    sums[size + index] = Math.exp(log - this.shift);
    for (let node = (size + index) >> 1; node > 0; node >>= 1) sums[node] = sums[2 * node] + sums[2 * node + 1];
  }

  draw(random: Random): number {
    const { sums, size } = this;
    let target = random() * sums[1];
    let node = 1;
    while (node < size) {
      node *= 2;
      if (target >= sums[node] && sums[node + 1] > 0) target -= sums[node++];
    }
    return node - size;
  }
}
