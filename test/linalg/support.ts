import fc from 'fast-check';
import { Matrix as Oracle } from 'ml-matrix';
import { expect } from 'vitest';
import { diagonalize } from '../../src/linalg/eigen.js';
import { tridiagonalize } from '../../src/linalg/tridiagonal.js';
import { floats, scratch, singles } from '../../src/linalg/workspace.js';

/** Mostly small, and sometimes on either side of a tile, a panel or a cache block. */
export const size = fc.oneof(
  { weight: 5, arbitrary: fc.integer({ min: 0, max: 21 }) },
  { weight: 1, arbitrary: fc.constantFrom(31, 64, 127, 129, 193, 257) },
);

export const positiveSize = size.filter((n) => n > 0);

/** Checks a property of some sizes and a stream of numbers in (−1, 1), in a workspace full of NaN. */
export function forAll(sizes, property, numRuns = 60) {
  const seeds = fc.integer({ min: 1, max: 2 ** 31 - 2 });
  const check = (values, seed) =>
    scratch(() => {
      scratch(() => floats(2 ** 18).fill(Number.NaN));
      property(values, stream(seed));
    });
  fc.assert(fc.property(fc.tuple(...sizes), seeds, check), { seed: 20_190_531, numRuns });
}

/** Park and Miller's generator. */
export function stream(seed) {
  let state = seed;
  return () => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2 ** 30 - 1;
  };
}

/** Not 16-byte aligned, and between two NaN that spoil any result that reads past an end. */
export function randomVector(length, random) {
  const padded = floats(length + 2).fill(Number.NaN);
  for (let i = 1; i <= length; i++) padded[i] = random();
  return padded.subarray(1, length + 1);
}

export function randomSingles(length, random) {
  const padded = singles(length + 2).fill(Number.NaN);
  for (let i = 1; i <= length; i++) padded[i] = random();
  return padded.subarray(1, length + 1);
}

export function randomMatrix(rows, cols, random) {
  return { rows, cols, data: randomVector(rows * cols, random) };
}

export function tabulate(rows, cols, entry) {
  let next = 0;
  return randomMatrix(rows, cols, () => entry(Math.floor(next / cols), next++ % cols));
}

export function copyOf(m) {
  return tabulate(m.rows, m.cols, (i, j) => m.data[i * m.cols + j]);
}

export function oracleOf(m) {
  return Oracle.from1DArray(m.rows, m.cols, m.data);
}

export function sum(length, term) {
  let total = 0;
  for (let i = 0; i < length; i++) total += term(i);
  return total;
}

/** a·bᵀ by the definition. */
export function plainProduct(a, b) {
  const d = a.cols;
  return tabulate(a.rows, b.rows, (i, j) => {
    let total = 0;
    for (let k = 0; k < d; k++) total += a.data[i * d + k] * b.data[j * d + k];
    return total;
  });
}

/** A NaN on either side fails. */
export function expectClose(actual, expected, tolerance) {
  expect(actual.length).toBe(expected.length);
  let worst = 0;
  for (let i = 0; i < actual.length; i++) worst = Math.max(worst, Math.abs(actual[i] - expected[i]));
  expect(worst).toBeLessThanOrEqual(tolerance);
}

export function symmetricEigen(a) {
  const { values, vectors } = diagonalize(tridiagonalize(a));
  return { values, vectors: vectors([...values.keys()]) };
}
