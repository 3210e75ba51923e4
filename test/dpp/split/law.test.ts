import { describe, expect, it } from 'vitest';
import { gaussians, refusal } from '../../support/catalogue.js';
import { enumerate, expectLaw, pValue, SIGNIFICANCE, similarityOf } from '../../support/law.js';
import { splitSlates, withCoordinates } from './support.js';

const vectors = gaussians(9, 3);
const quality = [0.6, 1, 1.7, 0.8, 1.2, 2, 0.5, 1, 1.4];
const logWeights = quality.map((q) => 2 * Math.log(q));
const rbf = { bandwidth: 2 };
const poor = { landmarks: [0, 3, 5], pool: [0, 1, 6] };
const DRAWS = 3000;

describe('the split k-DPP follows the law', () => {
  it.each([
    ['three poor landmarks', rbf, poor, 4],
    ['one landmark, so mostly residual', rbf, { landmarks: [6] }, 3],
    ['every item a landmark, so no residual', rbf, { landmarks: [0, 1, 2, 3, 4, 5, 6, 7, 8] }, 4],
    ['k = 1', rbf, poor, 1],
    ['a linear kernel with a ridge', { kernel: 'linear', ridge: 0.5 }, poor, 4],
    ['landmarks that span a cosine kernel, and one too many', { kernel: 'cosine' }, { landmarks: [0, 1, 2, 3] }, 3],
  ])('with %s', (_, options, coordinates, k) => {
    const dataset = withCoordinates(vectors, { ...options, quality }, coordinates);
    expectLaw(splitSlates(dataset, { k }, DRAWS), enumerate(similarityOf(vectors, options), { k, logWeights }));
  });

  it('where the third eigenvalue is near the rounding error of the first', () => {
    const line = vectors.map((_, i) => [i / 2]);
    const dataset = withCoordinates(line, { bandwidth: 60 }, { landmarks: [0, 3, 5, 8] });
    expectLaw(splitSlates(dataset, { k: 3 }, DRAWS), enumerate(similarityOf(line, { bandwidth: 60 }), { k: 3 }));
  });

  it('with duplicates, a zero vector and very long vectors', () => {
    const awkward = [...vectors.slice(0, 6), vectors[0], [0, 0, 0]].map((x) => x.map((value) => value * 1e25));
    const dataset = withCoordinates(awkward, { kernel: 'linear' }, { landmarks: [0, 6] });
    expectLaw(splitSlates(dataset, { k: 2 }, DRAWS), enumerate(similarityOf(awkward, { kernel: 'linear' }), { k: 2 }));
  });

  it.each([
    { k: 3, exclude: [5, 2] },
    { k: 4, include: [6] },
    { k: 4, include: [3], exclude: [5] },
    { k: 4, include: [1, 5] },
  ])('given %o', (request) => {
    const { k, include, exclude = [] } = request;
    const dataset = withCoordinates(
      vectors,
      { ...rbf, quality },
      { landmarks: [0, 2, 3, 5, 7], pool: [0, 1, 4, 6, 8] },
    );
    const among = [...quality.keys()].filter((row) => !exclude.includes(row));
    expectLaw(
      splitSlates(dataset, request, DRAWS),
      enumerate(similarityOf(vectors, rbf), { k, logWeights, include, among }),
    );
  });
});

describe('a split k-DPP that is broken on purpose', () => {
  const law = enumerate(similarityOf(vectors, rbf), { k: 4, logWeights });
  const drawn = (tamper) => splitSlates(withCoordinates(vectors, { ...rbf, quality }, poor), { k: 4 }, DRAWS, tamper);

  it('fails when it draws residual items uniformly', () => {
    const slates = drawn(({ population }) => {
      const sound = population.propose.bind(population);
      population.propose = (rows, nextColumn, random) => {
        if (nextColumn() !== population.last) sound(rows, nextColumn, random);
        else for (let i = 0; i < rows.length; i++) rows[i] = Math.floor(9 * random());
      };
    });
    expect(pValue(slates, law)).toBeLessThan(SIGNIFICANCE);
  });

  it('fails when its samples are not of the size that the directions were weighed for', () => {
    const slates = drawn(({ design }) => {
      design.sizes[1] = 4;
      design.sizes[2] = 40;
    });
    expect(pValue(slates, law)).toBeLessThan(SIGNIFICANCE);
  });

  it('fails when it takes the columns to be orthogonal', () => {
    const slates = drawn(({ population }) => {
      const sound = population.covariance.bind(population);
      population.covariance = (chosen) => {
        const block = sound(chosen);
        for (let at = 0; at < block.data.length; at++) if (at % (chosen.length + 1)) block.data[at] = 0;
        return block;
      };
    });
    expect(pValue(slates, law)).toBeLessThan(SIGNIFICANCE);
  });

  it('refuses to go on when the residuals are too small for the bound', () => {
    const shrink = ({ population: { reader } }) => {
      for (const { values } of reader.shards) {
        for (let at = reader.columns - 1; at < values.bulk.length; at += reader.columns) values.bulk[at] /= 3;
      }
    };
    expect(refusal(() => drawn(shrink)).code).toBe('bound_violated');
  });

  it('refuses to go on when the masses are too small for the covariance', () => {
    const shrink = ({ directions }) => {
      const sound = directions.logBound;
      directions.logBound = (chosen) => sound(chosen) - 5;
    };
    expect(refusal(() => drawn(shrink)).code).toBe('bound_violated');
  });
});
