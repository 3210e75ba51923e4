import { gram } from '../../src/linalg/products.js';
import { copyOf, randomMatrix, tabulate } from './support.js';

function symmetric(n, entry) {
  const lower = tabulate(n, n, entry).data;
  return tabulate(n, n, (i, j) => lower[Math.max(i, j) * n + Math.min(i, j)]);
}

function graded(n, random, exponent) {
  return symmetric(n, (i, j) => random() * 10 ** (exponent(i) + exponent(j)));
}

/** Symmetric matrices that are hard on an eigensolver in different ways. */
export const FAMILIES = {
  indefinite: (n, random) => symmetric(n, random),
  zero: (n) => symmetric(n, () => 0),
  'all-ones': (n) => symmetric(n, () => 1),
  diagonal: (n, random) => symmetric(n, (i, j) => (i === j ? Math.round(3 * random()) : 0)),
  'rank-three': (n, random) => copyOf(gram(randomMatrix(n, 3, random))),
  'identity plus rank-one': (n) => symmetric(n, (i, j) => Math.sin(i) * Math.sin(j) + Number(i === j)),
  'nearly diagonal': (n, random) => symmetric(n, (i, j) => (i === j ? 1 : 1e-15 * random())),
  'repeated-block': (n) => symmetric(n, (i, j) => Number(i % 3 === j % 3)),
  'zero-column': (n, random) => symmetric(n, (i, j) => (i % 3 && j % 3 ? random() : 0)),
  'zero-diagonal path': (n) => symmetric(n, (i, j) => Number(i === j + 1)),
  Wilkinson: (n) => symmetric(n, (i, j) => (i === j ? Math.abs(i - (n - 1) / 2) : Number(i === j + 1))),
  Hilbert: (n) => symmetric(n, (i, j) => 1 / (i + j + 1)),
  'graded down': (n, random) => graded(n, random, (i) => 75 - (150 * i) / n),
  'graded up': (n, random) => graded(n, random, (i) => (150 * i) / n - 75),
  'unevenly graded': (n, random) => graded(n, random, (i) => 75 * Math.sin(i * i)),
  tiny: (n, random) => symmetric(n, () => 1e-150 * random()),
  'tiny all-ones': (n) => symmetric(n, () => 1e-150),
  huge: (n, random) => symmetric(n, () => 1e150 * random()),
};
