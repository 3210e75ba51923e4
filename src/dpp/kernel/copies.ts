import type { Budget } from '../work/budget.js';
import { loopCost } from '../work/cost.js';
import type { Kernel } from './kernel.js';

const SAMPLED = 256;
/** Below this many items, landmarks are chosen from all of them anyway. */
const LEAST_ITEMS = 1024;

/**
 * Divides each item's importance among the items with its very vector. Otherwise, where most items are copies of a
 * few, so are the landmarks. It reads every vector only if a sample shows many copies. The law does not depend on it.
 */
export function shareAmongCopies(kernel: Kernel, importance: Float64Array, budget: Budget): Float64Array {
  const { size, similarity } = kernel;
  if (size <= LEAST_ITEMS) return importance;
  const vector = new Float32Array(similarity.dimensions);
  const words = new Int32Array(vector.buffer);
  const hashAt = (position: number): number => {
    similarity.items.vectors.read(kernel.rowAt(position), 1, vector, 0);
    let hash = 0;
    for (let j = 0; j < words.length; j++) hash = Math.imul(hash ^ words[j] ^ (hash >>> 15), 0x2c1b3c6d);
    return hash ^ (hash >>> 13);
  };
  // The golden ratio spreads the sample evenly, in step with no pattern of the rows.
  const sampled = new Set(Array.from({ length: SAMPLED }, (_, i) => Math.floor(((i * 0.6180339887) % 1) * size)));
  if (new Set(Array.from(sampled, hashAt)).size > 0.75 * sampled.size) return importance;

  budget.spend(loopCost(size * (40 + words.length)), 'Finding copies');
  // Different vectors that share a counter only get a little less importance.
  const counts = new Int32Array(2 ** Math.min(26, Math.ceil(Math.log2(size)) + 2));
  const counters = new Int32Array(size).map((_, position) => hashAt(position) & (counts.length - 1));
  for (const counter of counters) counts[counter]++;
  return importance.map((value, position) => value / counts[counters[position]]);
}
