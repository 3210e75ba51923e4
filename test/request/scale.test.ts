// Catalogues too large to enumerate, and large enough for pools, shards and bands to take part.
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { catalogue, gaussians } from '../support/catalogue.js';
import { enumerate, expectLaw, similarityOf } from '../support/law.js';

describe('a few prototypes, repeated unevenly', () => {
  const prototypes = gaussians(7, 4, 3);
  const copies = [9000, 5000, 2000, 700, 200, 90, 10];
  const kinds = copies.flatMap((count, kind) => Array(count).fill(kind));
  const vectors = kinds.map((kind) => prototypes[kind]);
  const logWeights = copies.map(Math.log);

  it.each([
    [{ bandwidth: 2 }, { k: 4 }],
    [{ bandwidth: 2, landmarks: 3 }, { k: 3 }],
    [{ bandwidth: 2 }, { k: 3, method: 'vfx-rescale' }],
    [{ bandwidth: 2 }, { alpha: 1e-3 }],
    [{ kernel: 'cosine' }, { k: 3 }],
    [{ kernel: 'linear' }, { alpha: 1e-4 }],
  ])('%o, %o', (options, fields) => {
    const slates = catalogue(vectors, options).slates({ ...fields, count: 4000 });
    const law = enumerate(similarityOf(prototypes, options), { ...fields, logWeights });
    expectLaw(
      slates.map((slate) => slate.map((row) => kinds[row])),
      law,
    );
  });

  it('as scored candidates, of which only the heaviest are projected', () => {
    const rows = kinds.map((_, row) => row).filter((row) => row % 10 === 0);
    const qualities = gaussians(rows.length, 1, 4).map(([z]) => Math.exp(z));
    const dataset = catalogue(vectors, { bandwidth: 1, maxK: 2 });
    const candidates = rows.map((id, i) => ({ id, quality: qualities[i] }));
    const masses = copies.map((_, kind) =>
      rows.reduce((total, row, i) => total + (kinds[row] === kind) * qualities[i] ** 2, 0),
    );
    // A state this rough is built only for a few slates.
    const slates = Array.from({ length: 250 }, (_, seed) =>
      dataset.slates({ k: 3, method: 'vfx', candidates, seed, count: 12 }),
    ).flat();
    expectLaw(
      slates.map((slate) => slate.map((row) => kinds[row])),
      enumerate(similarityOf(prototypes, { bandwidth: 1 }), { k: 3, logWeights: masses.map(Math.log) }),
    );
  });

  it.each([{ bandwidth: 2 }, { kernel: 'linear' }])('%o, with one item 1e30 times better', (options) => {
    const quality = kinds.map((_, row) => (row === 16_000 ? 1e30 : 1));
    const slates = catalogue(vectors, { ...options, quality }).slates({ k: 3, count: 4000 });
    expect(slates.every((slate) => slate.includes(16_000))).toBe(true);
    expectLaw(
      slates.map((slate) => slate.map((row) => kinds[row])),
      enumerate(similarityOf(prototypes, options), { k: 3, logWeights, include: [kinds[16_000]] }),
    );
  });
});

describe('inclusion counts', () => {
  const vectors = gaussians(5000, 24, 5).map((vector) => vector.map((value, j) => value / (1 + j / 2)));
  const quality = gaussians(5000, 1, 6).map(([value]) => Math.exp(value / 2));
  const alpha = 0.003;
  // For a linear kernel P(i) = φᵢᵀ (C + I/α)⁻¹ φᵢ, with C the covariance.
  const features = new Matrix(vectors).mulColumnVector(quality);
  const covariance = new EigenvalueDecomposition(features.transpose().mmul(features), { assumeSymmetric: true });
  const coordinates = features.mmul(covariance.eigenvectorMatrix).to2DArray();
  const chances = coordinates.map((row) =>
    row.reduce((total, value, j) => total + value ** 2 / (covariance.realEigenvalues[j] + 1 / alpha), 0),
  );
  const order = chances.map((_, row) => row).sort((a, b) => chances[a] - chances[b]);
  const groupOf = new Map(order.map((row, rank) => [row, Math.floor(rank / 250)]));

  function totals(pairs) {
    const sums = Array(20).fill(0);
    for (const [row, amount] of pairs) sums[groupOf.get(row)] += amount;
    return sums;
  }
  const counted = (slates) => totals(slates.flat().map((row) => [row, 1]));
  const dataset = (landmarks) => catalogue(vectors, { kernel: 'linear', quality, landmarks });

  // The items of a slate repel, so a count varies less than a Poisson count of the same mean.
  it.each(['spectral', 'vfx'])('of DPP(αL) under %s match its marginal kernel', (method) => {
    const expected = totals(chances.map((chance, row) => [row, chance * 3000]));
    counted(dataset().slates({ alpha, method, count: 3000 })).forEach((seen, group) => {
      expect(Math.abs(seen - expected[group])).toBeLessThan(4.5 * Math.sqrt(expected[group]));
    });
  });

  it.each([undefined, 8])('of the k-DPP under vfx with %s landmarks match the spectral ones', (landmarks) => {
    const spectral = counted(dataset().slates({ k: 8, method: 'spectral', count: 3000 }));
    counted(dataset(landmarks).slates({ k: 8, method: 'vfx', count: 3000 })).forEach((seen, group) => {
      expect(Math.abs(seen - spectral[group])).toBeLessThan(4.5 * Math.sqrt(seen + spectral[group]));
    });
  });
});

describe('a large rbf dataset', () => {
  const dataset = catalogue(gaussians(20_000, 16, 7), { maxK: 10 });

  it('reads a few hundred vectors for a slate', () => {
    expect(dataset.sample({ k: 10 }).method).toBe('vfx');
    const { vectors } = dataset.items;
    const { read } = vectors;
    let rowsRead = 0;
    vectors.read = (first, rows, out, offset) => {
      rowsRead += rows;
      read(first, rows, out, offset);
    };
    dataset.sample({ k: 10, count: 20 });
    vectors.read = read;
    expect(rowsRead / 20).toBeLessThan(1000);
  });

  it('serves a k above maxK', () => {
    expect(new Set(dataset.slates({ k: 18 })[0]).size).toBe(18);
  });

  it('gives a seed the same slates whatever is cached', () => {
    const first = dataset.sample({ k: 7, count: 3, seed: 0 });
    expect(dataset.sample({ k: 7, count: 3, seed: 0 })).toEqual(first);
    dataset.host.cache.clear();
    expect(dataset.sample({ k: 7, count: 3, seed: 0 })).toEqual(first);
    expect(dataset.sample({ k: 7, count: 3, seed: 1 }).samples).not.toEqual(first.samples);
  });
});
