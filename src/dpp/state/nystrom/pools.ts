import { orderFalling } from '../../../linalg/order.js';
import { Kernel, type KernelShape } from '../../kernel/kernel.js';
import { accumulate, largest, range, sum } from '../../numbers/arrays.js';
import { drawCumulative, type Random } from '../../numbers/random.js';

/** A weighted sample of a kernel's items that stands for all of them. */
export interface Pool {
  kernel: Kernel;
  positions: Int32Array;
  /** How many draws it was merged from; infinite for the whole kernel. */
  draws: number;
}

/** Items that are in every pool where importance is uneven. A slate is mostly made of these. */
const CERTAIN = 128;

function drawsFor(landmarks: number): number {
  return Math.min(8192, Math.max(512, 8 * landmarks));
}

/** About how many items the pool for so many landmarks has. A small kernel is its own pool. */
export function poolSize(kernel: KernelShape, landmarks: number): number {
  return kernel.size <= 2 * drawsFor(landmarks) ? kernel.size : drawsFor(landmarks);
}

/** Returns the function that draws a pool for so many landmarks. Items of no importance are never in one. */
export function poolsOf(kernel: Kernel, importance: Float64Array, random: Random): (landmarks: number) => Pool {
  let urn: Urn | undefined;
  return (landmarks) => {
    const draws = poolSize(kernel, landmarks);
    if (draws === kernel.size) return { kernel, positions: range(0, kernel.size), draws: Infinity };
    urn ??= urnOf(importance);
    const { certain, chances, totals } = urn;
    const weights = new Map(Array.from(certain, (position) => [position, 1]));
    const step = totals[totals.length - 1] / draws;
    for (let i = 0; i < draws && step > 0; i++) {
      const position = drawCumulative(totals, 0, totals.length, random);
      weights.set(position, (weights.get(position) ?? 0) + step / chances[position]);
    }
    const positions = Int32Array.from(weights.keys());
    const logWeights = Float64Array.from(
      weights,
      ([position, weight]) => (kernel.spec.logWeights?.[position] ?? 0) + Math.log(weight),
    );
    const spec = { ...kernel.spec, rows: kernel.rowsAt(positions), logWeights };
    return { kernel: new Kernel(kernel.similarity, spec), positions, draws };
  };
}

interface Urn {
  certain: Int32Array;
  chances: Float64Array;
  totals: Float64Array;
}

/** The rest are drawn by importance, with a floor that lets light items in too. */
function urnOf(importance: Float64Array): Urn {
  const uneven = largest(importance) * importance.length > 4 * sum(importance);
  const first = uneven ? orderFalling(importance.map(Math.log)).subarray(0, CERTAIN) : new Int32Array(0);
  const certain = first.filter((position) => importance[position] > 0);
  const chances = importance.slice();
  for (const position of certain) chances[position] = 0;
  const mean = sum(chances) / chances.length;
  for (let i = 0; i < chances.length; i++) if (chances[i] > 0) chances[i] = chances[i] / mean + 0.25;
  const totals = chances.slice();
  accumulate(totals);
  return { certain, chances, totals };
}
