import { describe, expect, it } from 'vitest';
import { catalogue, gaussians, refusal, rowsOf } from '../../support/catalogue.js';
import { enumerate, expectLaw, logWeightsFor, similarityOf } from '../../support/law.js';
import { using } from './support.js';

const prototypes = gaussians(8, 40, 6).map((vector) => vector.map((x, j) => 1 + x / (1 + j / 4)));
const kinds = Array.from({ length: 60 }, (_, id) => Math.floor(Math.sqrt(id)));
const scores = gaussians(1, 60, 7)[0];
const candidates = scores.map((score, id) => ({ id, score }));

describe.each([
  ['the covariance', { kernel: 'cosine' }],
  ['the kernel', { kernel: 'rbf', bandwidth: 3 }],
])('from %s', (_name, options) => {
  const shop = catalogue(
    kinds.map((kind) => prototypes[kind]),
    options,
  );

  it.each([
    ['spectral, lazy', {}],
    ['spectral, lazy, folded', { include: [0], exclude: [59] }],
  ])('%s has the law', (strategy, fields) => {
    const response = using(strategy, () => shop.sample({ k: 3, candidates, count: 3000, explain: true, ...fields }));
    expect(response.plan.strategy).toBe(strategy);
    const weights = prototypes.map(() => 0);
    logWeightsFor({ scores }).forEach((logWeight, id) => {
      if (!fields.exclude?.includes(id)) weights[kinds[id]] += Math.exp(logWeight);
    });
    expectLaw(
      rowsOf(response).map((slate) => slate.map((id) => kinds[id])),
      enumerate(similarityOf(prototypes, options), {
        k: 3,
        logWeights: weights.map(Math.log),
        include: fields.include,
      }),
    );
  });

  it.each([{ k: 9 }, { k: 4, diversity: 0.01 }])('it declines %o, which rounding would decide', (fields) => {
    const { detail } = refusal(() => using('spectral, lazy', () => shop.sample({ candidates, ...fields })));
    expect(detail).toMatch(/Rounding error/);
  });
});
