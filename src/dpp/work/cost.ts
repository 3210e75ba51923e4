// Predicted seconds of one core. Every choice that affects a slate is made by these formulas and never by a clock,
// so that a seed means the same slate on every machine. The rates are those of the AVX-512 kernels on an AMD EPYC,
// whichever kernels serve.

const MULTIPLY_ADD = 3e-11;
const LOADED_NUMBER = 2e-10;
const LOADED_ITEM = 4e-8;
const KERNEL_ENTRY = 1.5e-9;

export function productCost(rows: number, cols: number, inner: number): number {
  return rows * cols * inner * MULTIPLY_ADD;
}

/** Loading items and comparing each with some others. `width` is the numbers an item takes. */
export function blockCost(items: number, others: number, width: number): number {
  return items * (LOADED_ITEM + width * LOADED_NUMBER + others * (width * MULTIPLY_ADD + KERNEL_ENTRY));
}

/** A plain loop over so many numbers. */
export function loopCost(numbers: number): number {
  return numbers * 2e-9;
}

/** One trial of rejection sampling: the kernel of t scattered items, brought to tridiagonal form. */
export function trialCost(t: number, width: number): number {
  const fetching = t * (1.5e-7 + width * 4e-10);
  return 2e-6 + fetching + blockCost(t, t / 2, width) + t * t * (t * 2.5e-11 + 3e-9);
}

/** The eigenvalues of a matrix and some of its eigenvectors. */
export function eigenCost(size: number, vectors: number): number {
  return 3e-6 + size * size * (2e-8 + size * 4e-11 + vectors * 3e-10);
}

/** The proposals that a projection DPP of k items takes, each reading `numbers` and then projecting. */
export function projectionCost(k: number, numbers: number): number {
  return 2e-6 + k * (Math.log(k + 1) + 0.6) * (4e-7 + (numbers + k * k) * 4 * MULTIPLY_ADD);
}

/** Scoring consecutive rows exactly against one query. */
export function scanCost(rows: number, dimensions: number): number {
  return rows * (5e-9 + dimensions * 1.5e-10);
}

/** Scoring scattered rows exactly against one query, and ranking them. */
export function scoreCost(rows: number, dimensions: number): number {
  return rows * (8e-8 + dimensions * 3e-10);
}

/** Rounding rows to int8. */
export function sketchCost(rows: number, dimensions: number): number {
  return rows * (3e-8 + dimensions * 7e-10);
}

/** Bounding the scores of some queries from rows of int8, which are read once. */
export function siftCost(rows: number, dimensions: number, queries: number): number {
  return rows * ((dimensions + 16) * 3e-11 + queries * (3e-10 + dimensions * 3e-12));
}
