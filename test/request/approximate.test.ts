import { determinant, Matrix } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { catalogue, gaussians, refusal, rowsOf } from '../support/catalogue.js';
import { enumerate, expectLaw, pValue, SIGNIFICANCE, similarityOf } from '../support/law.js';

describe('greedy', () => {
  const vectors = gaussians(200, 5);
  const quality = gaussians(200, 1, 2).map(([value]) => Math.exp(value / 4));
  const similarity = similarityOf(vectors, { bandwidth: 3 });
  const dataset = catalogue(vectors, { bandwidth: 3, quality });

  function byDeterminants({ k, window = Infinity, include = [], exclude = [] }) {
    const slate = [...include];
    while (slate.length < k) {
      const recent = slate.slice(Math.max(0, slate.length - window + 1));
      const gains = vectors.map((_, row) => {
        const set = [...recent, row];
        if (slate.includes(row) || exclude.includes(row)) return -1;
        return quality[row] ** 2 * determinant(new Matrix(set.map((i) => set.map((j) => similarity[i][j]))));
      });
      slate.push(gains.indexOf(Math.max(...gains)));
    }
    return slate;
  }

  it.each([
    { k: 12 },
    { k: 12, window: 4 },
    { k: 5, window: 1 },
    { k: 8, include: [7, 3], exclude: byDeterminants({ k: 3 }) },
    { k: 8, window: 3, include: [7, 3, 9] },
  ])('picks what determinants would, in that order: %j', (fields) => {
    const response = dataset.sample({ ...fields, method: 'greedy' });
    expect(response).toMatchObject({ method: 'greedy', exact: false });
    expect(rowsOf(response)).toEqual([byDeterminants(fields)]);
  });

  it('goes past the rank with a window', () => {
    const flat = catalogue(gaussians(30, 3), { kernel: 'linear' });
    expect(new Set(flat.slates({ k: 20, method: 'greedy', window: 3 })[0]).size).toBe(20);
  });
});

describe('mcmc', () => {
  const vectors = gaussians(8, 4);
  const quality = [0.6, 1, 1.7, 0.8, 1.2, 2, 0.5, 1];
  const logWeights = quality.map((q) => 2 * Math.log(q));
  const similarity = similarityOf(vectors, { bandwidth: 2 });
  const dataset = catalogue(vectors, { bandwidth: 2, quality, landmarks: 2 });
  const fields = { k: 4, method: 'mcmc', count: 1500 };

  it('tends to the k-DPP, and says that it is not exact', () => {
    const response = dataset.sample({ ...fields, steps: 100 });
    expect(response).toMatchObject({ method: 'mcmc', exact: false });
    expectLaw(rowsOf(response), enumerate(similarity, { k: 4, logWeights }));
  });

  it('is far from it after few steps', () => {
    expect(pValue(dataset.slates({ ...fields, steps: 3 }), enumerate(similarity, { k: 4, logWeights }))).toBeLessThan(
      SIGNIFICANCE,
    );
  });

  it('keeps included items and avoids excluded ones', () => {
    const slates = dataset.slates({ ...fields, steps: 100, include: [6], exclude: [0] });
    expectLaw(slates, enumerate(similarity, { k: 4, logWeights, include: [6], among: [1, 2, 3, 4, 5, 7] }));
  });

  it('serves a k that is too large to draw exactly, which the refusal points to', () => {
    const large = catalogue(gaussians(8000, 16), { maxK: 5 });
    expect(refusal(() => large.sample({ k: 200 }))).toMatchObject({
      code: 'too_expensive',
      detail: expect.stringMatching(/greedy or mcmc/),
    });
    expect(new Set(large.slates({ k: 200, method: 'mcmc' })[0]).size).toBe(200);
    expect(refusal(() => large.sample({ k: 200, method: 'mcmc', steps: 1e9 })).code).toBe('too_expensive');
  });
});
