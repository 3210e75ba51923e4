// The symmetric eigenproblem. Eigenvalues are accurate to rounding error relative to the largest one.
import type { Address } from './kernels.js';
import { entriesOf, type Matrix, matrix } from './matrix.js';
import type { Tridiagonal } from './tridiagonal.js';
import { addressOf, allocate, floats, kernels, scratch } from './workspace.js';

/** How many eigenvectors the kernels build at once. */
const PANEL_WIDTH = 8;

export interface Diagonalization {
  /** Decreasing. */
  readonly values: Float64Array;
  /** The original matrix's eigenvectors for these entries of `values`, one a row, all from one orthonormal basis. */
  vectors(indices: ArrayLike<number>): Matrix;
}

/** A stretch of the log of rotations, in 16-byte slots. */
interface LogPiece {
  readonly start: Address;
  readonly slots: number;
}

/** Writes the eigenvalues to `out` in the order of the rows they settle in, and logs the rotations, latest first. */
function runQl(t: Tridiagonal, out: Float64Array, log: LogPiece[] | null): void {
  const n = out.length;
  const d = out.byteOffset;
  const e = allocate(n, 8);
  const unit = kernels().normalize(addressOf(t.diagonal, n), addressOf(t.offDiagonal, n - 1), n, d, e);
  if (!Number.isFinite(unit)) throw new RangeError('A matrix with an entry that is not finite has no eigenvalues.');
  // The whole log takes about n² slots. A piece holds any one sweep, and wastes little when it is the last.
  const capacity = n * Math.min(2 * n, 64);
  let slots: number;
  do {
    const start = log ? allocate(capacity, 16) : 0;
    slots = kernels().iterate(d, e, n, start, capacity);
    if (slots < 0) throw new Error('The QL iteration did not converge.');
    log?.unshift({ start, slots });
  } while (slots + n > capacity);
  kernels().scale(d, unit, n);
}

/** Decreasing. t is left intact. */
export function eigenvalues(t: Tridiagonal): Float64Array {
  const values = floats(t.diagonal.length);
  scratch(() => runQl(t, values, null));
  return values.sort().reverse();
}

/** Finds every eigenvalue in O(n²); each eigenvector asked for later costs O(n²) more. t is left intact. */
export function diagonalize(t: Tridiagonal): Diagonalization {
  const values = floats(t.diagonal.length);
  const log: LogPiece[] = [];
  runQl(t, values, log);
  const rows = range(values.length).sort((i, j) => values[j] - values[i]);
  values.sort().reverse();
  return new Basis(values, rows, log, t.reflectors);
}

class Basis implements Diagonalization {
  constructor(
    readonly values: Float64Array,
    /** The row in which each eigenvalue settled. */
    private readonly rows: number[],
    private readonly log: LogPiece[],
    private readonly reflectors: Matrix,
  ) {}

  readonly vectors = (indices: ArrayLike<number>): Matrix => {
    const out = matrix(indices.length, this.values.length);
    scratch(() => this.fill(out, indices));
    return out;
  };

  /** Replays the rotations, then the reflectors, on unit vectors. */
  fill(out: Matrix, indices: ArrayLike<number>): void {
    const n = out.cols;
    const places = range(out.rows);
    const rows = places.map((place) => this.rows[indices[place]] ?? refuseIndex(indices[place], n));
    // A unit vector is untouched by the sweeps that came after its row settled, so neighbours share a panel.
    places.sort((i, j) => rows[i] - rows[j]);
    const panel = floats(PANEL_WIDTH * n);
    const start = panel.byteOffset;
    for (let from = 0; from < places.length; from += PANEL_WIDTH) {
      const width = Math.min(PANEL_WIDTH, places.length - from);
      panel.fill(0);
      for (let c = 0; c < width; c++) panel[PANEL_WIDTH * rows[places[from + c]] + c] = 1;
      const reach = rows[places[from + width - 1]];
      for (const piece of this.log) kernels().replay(start, reach, piece.start, piece.slots);
      kernels().applyReflectors(start, entriesOf(this.reflectors), n);
      for (let c = 0; c < width; c++) kernels().copyColumn(start, c, n, out.data.byteOffset + 8 * n * places[from + c]);
    }
  }
}

function range(length: number): number[] {
  const numbers: number[] = [];
  for (let i = 0; i < length; i++) numbers.push(i);
  return numbers;
}

function refuseIndex(index: number, n: number): never {
  throw new RangeError(`A matrix of ${n} rows has no eigenvector ${index}.`);
}
