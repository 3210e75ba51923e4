import { type Matrix, rowOf } from '../../linalg/matrix.js';
import { addScaled, dot } from '../../linalg/products.js';

/**
 * Makes the rows orthonormal in place, and returns the log of the determinant that their Gram matrix had: −∞ if they
 * were dependent. Gram–Schmidt runs twice over each row, which keeps nearly dependent rows orthogonal.
 */
export function orthonormalize(rows: Matrix): number {
  const done: Float64Array[] = [];
  let logVolume = 0;
  for (let i = 0; i < rows.rows; i++) {
    const row = rowOf(rows, i);
    for (let round = 0; round < 2; round++) for (const earlier of done) addScaled(row, -dot(row, earlier), earlier);
    const squared = dot(row, row);
    if (!(squared > 0)) return -Infinity;
    const scale = 1 / Math.sqrt(squared);
    for (let j = 0; j < row.length; j++) row[j] *= scale;
    logVolume += Math.log(squared);
    done.push(row);
  }
  return logVolume;
}
