import { describe, expect, it } from 'vitest';
import { catalogue, gaussians, rowsOf } from '../../support/catalogue.js';
import { enumerate, expectLaw, logWeightsFor, similarityOf } from '../../support/law.js';
import { using } from './support.js';

const prototypes = gaussians(9, 24, 2).map((vector, i) => vector.map((x, j) => x * (1 + i / 8) + (j < 6 ? 1.2 : 0)));
const kinds = Array.from({ length: 2700 }, (_, id) => Math.floor((id % 90) ** 1.2 / 25));
const metadata = kinds.map((kind, id) => ({ kind, price: id }));

describe.each([{ kernel: 'cosine' }, { kernel: 'linear', quality: kinds.map((_, id) => 1 + (id % 7) / 4) }])(
  'a dataset under $kernel',
  (options) => {
    const shop = catalogue(
      kinds.map((kind) => prototypes[kind]),
      { ...options, metadata },
    );
    const some = kinds.flatMap((kind, id) => (kind === 1 && id % 3 > 0 ? [id] : []));

    it.each([
      ['whole', {}, () => true],
      ['filtered', { filter: { kind: { $gte: 2 }, price: { $lt: 2000 } } }, (id) => kinds[id] >= 2 && id < 2000],
      ['restricted', { include: [0], exclude: some }, (id) => !some.includes(id)],
    ])('%s', (_name, fields, keeps) => {
      const response = using('hadamard', () => shop.sample({ k: 3, count: 5000, explain: true, ...fields }));
      expect(response.plan.strategy).toBe('hadamard');
      expect(rowsOf(response).flat().every(keeps)).toBe(true);
      const weights = prototypes.map(() => 0);
      for (const [id, kind] of kinds.entries()) weights[kind] += keeps(id) ? (options.quality?.[id] ?? 1) ** 2 : 0;
      const include = fields.include?.map((id) => kinds[id]);
      const law = enumerate(similarityOf(prototypes, options), { k: 3, logWeights: weights.map(Math.log), include });
      expectLaw(
        rowsOf(response).map((slate) => slate.map((id) => kinds[id])),
        law,
      );
    });
  },
);

describe('scored candidates', () => {
  const many = kinds.slice(0, 900);
  const scores = gaussians(1, 900, 5)[0];
  const candidates = scores.map((score, id) => ({ id, score }));

  it.each([
    [{ kernel: 'cosine' }, {}],
    [{ kernel: 'linear' }, { include: [0], exclude: [30, 31], diversity: 0.7 }],
  ])('under %o with %o', (options, fields) => {
    const shop = catalogue(
      many.map((kind) => prototypes[kind]),
      options,
    );
    const request = { k: 3, candidates, explain: true, ...fields };
    expect(shop.sample(request).plan.strategy).toBe('hadamard, listed');
    const response = using('hadamard, listed', () => shop.sample({ ...request, count: 5000 }));
    const slates = rowsOf(response).map((slate) => slate.map((id) => many[id]));
    const weights = prototypes.map(() => 0);
    logWeightsFor({ scores, diversity: fields.diversity }).forEach((logWeight, id) => {
      if (!fields.exclude?.includes(id)) weights[many[id]] += Math.exp(logWeight);
    });
    const include = fields.include?.map((id) => many[id]);
    expectLaw(
      slates,
      enumerate(similarityOf(prototypes, options), { k: 3, logWeights: weights.map(Math.log), include }),
    );
  });

  it('that are all alike go to another strategy', () => {
    const alike = gaussians(900, 24).map((vector) => vector.map((x) => 1 + x / 30));
    const { plan } = catalogue(alike, { kernel: 'cosine' }).sample({ k: 6, candidates, explain: true });
    expect(plan.considered.find(({ strategy }) => strategy === 'hadamard, listed').reason).toMatch(/too alike/);
  });
});
