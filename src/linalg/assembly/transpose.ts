import { get, put } from './lanes';

/** Columns are written in strips this many rows deep, so that whole cache lines are used on both sides. */
const STRIP: usize = 8;

export function transpose(m: usize, rows: usize, cols: usize, out: usize): void {
  for (let from: usize = 0; from < rows; from += STRIP) {
    const to = min(from + STRIP, rows);
    for (let c: usize = 0; c < cols; c++) {
      for (let r = from; r < to; r++) put(out, c * rows + r, get(m, r * cols + c));
    }
  }
}

/** Copies the lower triangle onto the upper one. */
export function mirror(m: usize, n: usize): void {
  for (let from: usize = 0; from < n; from += STRIP) {
    const to = min(from + STRIP, n);
    for (let c: usize = 0; c < to; c++) {
      for (let r = max(from, c + 1); r < to; r++) put(m, c * n + r, get(m, r * n + c));
    }
  }
}
