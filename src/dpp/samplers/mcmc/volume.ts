import { cholesky, solveLower } from '../../../linalg/cholesky.js';
import { type Matrix, rowOf, zeroMatrix } from '../../../linalg/matrix.js';
import { dot } from '../../../linalg/products.js';
import type { Points, Similarity } from '../../kernel/similarity.js';

/** The determinant of a slate's similarities, kept up to date in O(k²) as its members are exchanged. */
export class Volume {
  private readonly members: Points;
  private readonly factor: Matrix;
  /** The slot of `members` that each row of the factor stands for. */
  private readonly order: number[];

  constructor(
    private readonly similarity: Similarity,
    rows: number[],
  ) {
    this.members = similarity.load(Int32Array.from(rows));
    this.factor = similarity.between(this.members, this.members);
    this.order = rows.map((_, slot) => slot);
    if (cholesky(this.factor) >= 0) throw new Error('The first slate of a chain has no volume.');
  }

  /** Puts `row` in `slot` if that multiplies the determinant by more than `least`. Call it inside a `scratch`. */
  exchange(slot: number, row: number, least: number): boolean {
    const { similarity, members, factor, order } = this;
    const size = order.length;
    const leaving = order.indexOf(slot);
    const entering = similarity.load(Int32Array.of(row));
    const similar = similarity.between(members, entering).data;
    const own = similarity.diagonal(entering)[0];

    const solved = zeroMatrix(2, size);
    for (let j = 0; j < size; j++) solved.data[j] = similar[order[j]];
    solved.data[size + leaving] = 1;
    solveLower(factor, solved);
    const coordinates = rowOf(solved, 0);
    // The direction that only the leaving member has, with a squared length of one over what is its own.
    const dual = rowOf(solved, 1);
    const inverse = dot(dual, dual);
    const left = own - dot(coordinates, coordinates) + dot(dual, coordinates) ** 2 / inverse;
    if (!(left > similarity.resolution * own && left * inverse > least)) return false;

    this.replace(leaving, coordinates, Math.sqrt(left));
    order.push(...order.splice(leaving, 1));
    members.rows[slot] = row;
    members.norms[slot] = entering.norms[0];
    members.points.data.set(entering.points.data, slot * members.points.cols);
    return true;
  }

  /** Removes a row of the factor and appends another; Givens rotations make it triangular again. */
  private replace(leaving: number, coordinates: Float64Array, length: number): void {
    const { data, cols: size } = this.factor;
    data.copyWithin(leaving * size, (leaving + 1) * size);
    data.set(coordinates, (size - 1) * size);
    const cosines = new Float64Array(size);
    const sines = new Float64Array(size);
    for (let i = leaving; i < size; i++) {
      const start = i * size;
      let carried = data[start + leaving];
      for (let j = leaving; j < i; j++) {
        const next = data[start + j + 1];
        data[start + j] = cosines[j] * carried + sines[j] * next;
        carried = cosines[j] * next - sines[j] * carried;
      }
      if (i === size - 1) break;
      const beyond = data[start + i + 1];
      const diagonal = Math.sqrt(carried * carried + beyond * beyond);
      cosines[i] = carried / diagonal;
      sines[i] = beyond / diagonal;
      data[start + i] = diagonal;
      data[start + i + 1] = 0;
    }
    data[size * size - 1] = length;
  }
}
