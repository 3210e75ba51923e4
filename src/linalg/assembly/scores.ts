// Exact scores of float32 rows against a query.
import { widenRow } from './distances';
import { put } from './lanes';
import { dot, sumTerms } from './vectors';

const DOT = 0;
const EUCLIDEAN = 2;

export function scoreRow(x: usize, d: usize, query: usize, length: f64, metric: i32, work: usize): f64 {
  if (metric === EUCLIDEAN) return -sqrt(sumTerms<f32>(x, query, d, true));
  const product = sumTerms<f32>(x, query, d, false);
  if (metric === DOT || product === 0) return product;
  widenRow(x, d, 0, work);
  return product / (length * sqrt(dot(work, work, d)));
}

/** The listed rows, or with no list the first ones. `length` is the query's, and `work` holds d entries. */
export function score(
  source: usize,
  list: usize,
  rows: usize,
  d: usize,
  query: usize,
  length: f64,
  metric: i32,
  out: usize,
  work: usize,
): void {
  for (let r: usize = 0; r < rows; r++) {
    const row = list ? <usize>load<u32>(list + 4 * r) : r;
    put(out, r, scoreRow(source + 4 * row * d, d, query, length, metric, work));
  }
}
