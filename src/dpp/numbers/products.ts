// Picks k of many numbers with probability in proportion to their product, by k searches. `drawSelection` has the same
// law and serves any range of numbers, but walks over all of them for each draw.
import { orderFalling } from '../../linalg/order.js';
import { floats } from '../../linalg/workspace.js';
import type { Random } from './random.js';

export interface ProductTable {
  k: number;
  /** The indices of the numbers, largest first. In that order no total that a draw is likely to need underflows. */
  order: Int32Array;
  /** Entry j of row l is e_{l+1} of the first j + 1 numbers, times a factor that is the same along the row. */
  totals: Float64Array;
}

const SMALLEST_TOTAL = 1e-150;

/** The numbers are finite. Null if the k-th largest is too small to work with. The table lives in the workspace. */
export function productTable(numbers: Float64Array, k: number): ProductTable | null {
  const n = numbers.length;
  const order = orderFalling(numbers);
  const sorted = floats(n);
  for (let j = 0; j < n; j++) sorted[j] = numbers[order[j]];
  const totals = floats(n * k);
  for (let l = 0, scale = 1; l < k; l++) {
    const [row, above] = [l * n, (l - 1) * n - 1];
    let total = l === 0 ? sorted[0] : 0;
    totals[row] = total;
    for (let j = 1; j < n; j++) {
      total += sorted[j] * (l === 0 ? 1 : scale * totals[above + j]);
      totals[row + j] = total;
    }
    if (!(total > SMALLEST_TOTAL && total < Infinity)) return null;
    scale = 1 / total;
  }
  return { k, order, totals };
}

/** Returns a function to be called up to k times. It gives the indices of one draw, from the smallest number up. */
export function drawProduct({ k, order, totals }: ProductTable, random: Random): () => number {
  let row = k * order.length;
  let last = order.length - 1;
  return () => {
    row -= order.length;
    const target = random() * totals[row + last];
    let low = 0;
    while (low < last) {
      const middle = (low + last) >>> 1;
      if (totals[row + middle] > target) last = middle;
      else low = middle + 1;
    }
    return order[last--];
  };
}
