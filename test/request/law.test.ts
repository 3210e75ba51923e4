import { describe, expect, it } from 'vitest';
import { catalogue, gaussians, rowsOf } from '../support/catalogue.js';
import { enumerate, expectLaw, similarityOf } from '../support/law.js';

const COUNT = 8000;
const vectors = gaussians(8, 4);
const quality = [0.6, 1, 1.7, 0.8, 1.2, 2, 0.5, 1];
const logWeights = quality.map((q) => 2 * Math.log(q));
const limits = { workSeconds: 60 };

const kernels = {
  rbf: [vectors, { bandwidth: 2 }],
  'rbf, normalized': [vectors, { bandwidth: 1, normalize: true }],
  'rbf with a ridge and a duplicate': [[...vectors.slice(0, 7), vectors[2]], { bandwidth: 2, ridge: 0.3 }],
  cosine: [vectors, { kernel: 'cosine' }],
  linear: [vectors, { kernel: 'linear' }],
  'linear with a ridge': [vectors, { kernel: 'linear', ridge: 0.5 }],
  precomputed: [similarityOf(vectors, { bandwidth: 1.5 }), { kernel: 'precomputed' }],
};

describe.each(Object.entries(kernels))('%s', (_name, [rows, options]) => {
  const similarity = similarityOf(rows, options);
  // Two landmarks explain little, so it is the rejection step that makes the law right.
  const dataset = catalogue(rows, { ...options, quality, landmarks: 2, limits });

  it.each(['vfx', 'vfx-rescale', 'spectral'])('%s draws the k-DPP', (method) => {
    const response = dataset.sample({ k: 3, method, count: method === 'vfx-rescale' ? COUNT / 4 : COUNT });
    expect(response).toMatchObject({ method, exact: true });
    expectLaw(rowsOf(response), enumerate(similarity, { k: 3, logWeights }));
  });

  it.each(['vfx', 'spectral'])('%s draws DPP(αL)', (method) => {
    const response = dataset.sample({ alpha: 0.1, method, count: COUNT });
    expect(response).toMatchObject({ method, exact: true, alpha: 0.1 });
    expectLaw(rowsOf(response), enumerate(similarity, { alpha: 0.1, logWeights }));
  });
});

describe('sizes', () => {
  const similarity = similarityOf(vectors, { bandwidth: 2 });

  it.each(['vfx', 'spectral'])('%s scales a DPP to an expected size, and says by how much', (method) => {
    const response = catalogue(vectors, { bandwidth: 2, quality }).sample({ expectedSize: 2.5, method, count: COUNT });
    const slates = rowsOf(response);
    expectLaw(slates, enumerate(similarity, { alpha: response.alpha, logWeights }));
    expect(slates.flat().length / COUNT).toBeCloseTo(2.5, 1);
  });

  it.each(['vfx', 'vfx-rescale', 'spectral'])('%s keeps the plans of different k apart', (method) => {
    const dataset = catalogue(vectors, { bandwidth: 2, limits });
    [3, 5, 3].forEach((k, seed) => {
      expectLaw(dataset.slates({ k, method, seed, count: 2000 }), enumerate(similarity, { k }));
    });
  });
});

describe.each(['vfx', 'vfx-rescale', 'spectral'])('steep qualities under %s', (method) => {
  const twins = [...vectors.slice(0, 7), vectors[2]];
  const cases = {
    'the two heaviest are duplicates': [1, 1.5, 1.5e20, 1, 2, 1e-20, 1, 1e20],
    'three tiers': [1e150, 1e-150, 1, 1.3, 0.8, 1e60, 1e-150, 0.7],
    'more heavy items than places': [1e12, 2e12, 1, 1e12, 1.5e12, 1, 1e12, 1],
  };
  it.each(Object.entries(cases))('%s', (_name, steep) => {
    for (const options of [{ bandwidth: 2 }, { kernel: 'linear' }]) {
      const slates = catalogue(twins, { ...options, quality: steep, limits }).slates({ k: 3, method, count: 2000 });
      expectLaw(
        slates,
        enumerate(similarityOf(twins, options), { k: 3, logWeights: steep.map((q) => 2 * Math.log(q)) }),
      );
    }
  });

  if (method === 'vfx-rescale') return;
  it.each([{ alpha: 0.5 }, { expectedSize: 2.5 }])('%o', (size) => {
    const steep = cases['the two heaviest are duplicates'];
    const response = catalogue(twins, { bandwidth: 2, quality: steep, limits }).sample({
      ...size,
      method,
      count: 4000,
    });
    const law = { alpha: response.alpha, logWeights: steep.map((q) => 2 * Math.log(q)) };
    expectLaw(rowsOf(response), enumerate(similarityOf(twins, { bandwidth: 2 }), law));
  });
});
