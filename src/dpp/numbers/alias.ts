import { sum } from './arrays.js';
import type { Random } from './random.js';
import { shareable } from './shared.js';

/** Walker's table: a uniform cell gives its own index below its threshold, and its alias above. */
export interface AliasTable {
  thresholds: Float64Array;
  aliases: Int32Array;
}

export function buildAliasTable(weights: Float64Array): AliasTable {
  const n = weights.length;
  const thresholds = shareable<Float64Array>(Float64Array, n);
  const aliases = shareable<Int32Array>(Int32Array, n);
  const mean = sum(weights) / n;
  // Two stacks share one array: cells with room grow from the left, overfull ones from the right.
  const stacks = new Int32Array(n);
  let roomy = 0;
  let overfull = n;
  for (let i = 0; i < n; i++) {
    thresholds[i] = weights[i] / mean;
    aliases[i] = i;
    if (thresholds[i] < 1) stacks[roomy++] = i;
    else stacks[--overfull] = i;
  }
  while (roomy > 0 && overfull < n) {
    const cell = stacks[--roomy];
    const donor = stacks[overfull];
    aliases[cell] = donor;
    thresholds[donor] += thresholds[cell] - 1;
    if (thresholds[donor] < 1) stacks[roomy++] = stacks[overfull++];
  }
  return { thresholds, aliases };
}

export function drawAlias({ thresholds, aliases }: AliasTable, random: Random): number {
  const point = random() * aliases.length;
  const cell = Math.floor(point);
  // No processor can predict this choice, so it is made by a mask, and both of its loads can be under way at once.
  const alias = aliases[cell];
  return alias ^ ((alias ^ cell) & -Number(point - cell < thresholds[cell]));
}
