// Default options on the catalogues that people have.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { catalogue, gaussians, refusal } from '../support/catalogue.js';
import { similarityOf } from '../support/law.js';

const SHAPES = {
  clustered(n, d, seed) {
    const centres = gaussians(2 + (seed % 5), d, seed + 1);
    const spread = 10 ** -(1 + (seed % 4));
    return gaussians(n, d, seed).map((x, row) =>
      x.map((v, j) => 1e6 * (centres[row % centres.length][j] + spread * v)),
    );
  },
  'heavy-tailed': (n, d, seed) => gaussians(n, d + 1, seed).map(([scale, ...x]) => x.map((v) => v / Math.abs(scale))),
  'low-dimensional': (n, d, seed) =>
    gaussians(n, 1, seed).map(([t]) => Array.from({ length: d }, (_, j) => Math.cos(t * (j % 2) + j + t))),
  'mostly zero': (n, d, seed) => gaussians(n, d, seed).map((x, row) => (row % (50 * (1 + (seed % 6))) ? x.fill(0) : x)),
  'heavily duplicated'(n, d, seed) {
    const kinds = gaussians(8 + (seed % 60), d, seed);
    return Array.from({ length: n }, (_, row) => kinds[row < kinds.length ? row : Math.floor(Math.log2(row)) % 5]);
  },
};

test.each(Object.keys(SHAPES))('defaults serve %s data', (shape) => {
  const choices = [fc.constantFrom(400, 3000, 12_000), fc.constantFrom(1, 2, 3, 12), fc.nat(1000), fc.nat(29)];
  const property = fc.property(...choices, (n, d, seed, less) => {
    const vectors = SHAPES[shape](n, d, seed);
    const most = Math.min(30, new Set(vectors.map((x) => x.map(Math.fround).join())).size);
    const dataset = catalogue(vectors, { limits: { workSeconds: 3 } });
    for (const k of [most, Math.max(1, most - less)]) expect(new Set(dataset.slates({ k })[0]).size).toBe(k);

    const expectedSize = Math.min(10, most / 2);
    const sizes = dataset.slates({ expectedSize, count: 400 }).map((slate) => slate.length);
    const mean = sizes.reduce((total, size) => total + size) / sizes.length;
    const noise = Math.sqrt(sizes.reduce((total, size) => total + (size - mean) ** 2, 0)) / sizes.length;
    expect(Math.abs(mean - expectedSize)).toBeLessThan(0.03 * expectedSize + 3 * noise);

    try {
      dataset.sample({ k: 80 });
    } catch ({ code, extras: { largestK } }) {
      if (code === 'too_expensive') return;
      expect(largestK).toBeGreaterThanOrEqual(most);
      expect(dataset.slates({ k: largestK })[0]).toHaveLength(largestK);
    }
  });
  fc.assert(property, {
    seed: Number(process.env.SEED ?? 1),
    numRuns: Number(process.env.RUNS ?? 3),
    endOnFailure: true,
  });
});

test('copies of one vector do not crowd out the landmarks', () => {
  const vectors = gaussians(50_000, 16).map((x, row) => (row % 1000 ? x.fill(0) : x));
  const dataset = catalogue(vectors);
  expect(dataset.prepared.landmarks).toBeLessThan(250);
  expect(dataset.slates({ k: 25 })[0].filter((row) => row % 1000).length).toBeLessThanOrEqual(1);
});

test('lengths that vary tenfold get a warning under the default kernel, and following it ends the warning', () => {
  const vectors = gaussians(200, 32).map((x, row) => x.map((value) => value * (1 + (row % 10))));
  expect(catalogue(vectors).prepared.warnings).toEqual([expect.stringMatching(/lengths vary.*cosine or normalize/)]);
  for (const options of [{ kernel: 'cosine' }, { normalize: true }, { kernel: 'rbf' }]) {
    expect(catalogue(vectors, options).prepared.warnings).toEqual([]);
  }
  expect(catalogue(gaussians(200, 32)).prepared.warnings).toEqual([]);
});

test.each([2, 4])(
  'a cosine matrix rounded to %d decimals is accepted with the ridge that its refusal names',
  (digits) => {
    const rounded = similarityOf(gaussians(200, 8), { kernel: 'cosine' }).map((row) =>
      row.map((s) => +s.toFixed(digits)),
    );
    const { code, detail } = refusal(() => catalogue(rounded, { kernel: 'precomputed' }));
    expect(code).toBe('invalid_kernel');
    const ridge = Number(detail.match(/A ridge of (\S+) makes/)[1]);
    expect(ridge).toBeLessThanOrEqual(10 ** (1 - digits));
    expect(catalogue(rounded, { kernel: 'precomputed', ridge }).slates({ k: 20 })[0]).toHaveLength(20);
  },
);
