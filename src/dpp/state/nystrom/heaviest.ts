import { rowOf, zeroMatrix } from '../../../linalg/matrix.js';
import { orderFalling } from '../../../linalg/order.js';
import { scratch } from '../../../linalg/workspace.js';
import { Kernel } from '../../kernel/kernel.js';
import { sum } from '../../numbers/arrays.js';
import type { Budget } from '../../work/budget.js';
import { eigenCost, loopCost } from '../../work/cost.js';
import { fitBasis, passCost } from './basis.js';
import { assembleNystrom, EnergyWriter, type NystromState } from './state.js';

/**
 * A state that reads only the heaviest items' vectors, and counts each other item as all residual, which can only
 * raise its score. Scores usually put most of the weight on few candidates; null where they do not.
 */
export function fitHeaviest(
  kernel: Kernel,
  diagonal: Float64Array,
  landmarks: Int32Array,
  directions: number,
  unit: number,
  budget: Budget,
): NystromState | null {
  const { logWeights } = kernel.spec;
  const count = Math.max(3 * landmarks.length, Math.ceil(kernel.size / 8));
  if (!logWeights || kernel.size < 2 * count) return null;
  const positions = orderFalling(diagonal.map(Math.log)).subarray(0, count);
  const massOf = (position: number): number => diagonal[position];
  if (sum(Float64Array.from(positions, massOf)) < sum(diagonal) / 2) return null;

  const seconds = passCost(kernel, count, landmarks.length, directions) + eigenCost(landmarks.length, directions);
  budget.spend(seconds + loopCost(kernel.size * directions), 'Scoring the heaviest items');
  return scratch(() => {
    const weights = Float64Array.from(positions, (position) => logWeights[position]);
    const heaviest = new Kernel(kernel.similarity, {
      ...kernel.spec,
      rows: kernel.rowsAt(positions),
      logWeights: weights,
    });
    const { basis, coordinates } = fitBasis(kernel, landmarks, heaviest, directions);
    const all = zeroMatrix(kernel.size, basis.directions);
    for (let i = 0; i < count; i++) all.data.set(rowOf(coordinates, i), positions[i] * all.cols);
    const writer = new EnergyWriter(kernel.size, basis.bandEnds, unit, kernel.similarity.margin);
    writer.add(all, diagonal);
    return assembleNystrom(kernel.spec, basis, unit, [writer.energies]);
  });
}
