// Datasets whose registration chooses coordinates itself.
import { join } from 'node:path';
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { STATE_VERSION } from '../../../src/dpp/prepare.js';
import { readExactly } from '../../../src/store/items/io.js';
import { openState, writeState } from '../../../src/store/state/file.js';
import { tempFolder } from '../../datasets/support.js';
import { ask, cachingHost, catalogue, gaussians, refusal, rowsOf } from '../../support/catalogue.js';
import { similarityOf } from '../../support/law.js';
import { splitSlates } from './support.js';

const falling = (count, seed) => gaussians(count, 12, seed).map((x) => x.map((value, j) => value / (1 + j / 2)));
const strategyOf = (dataset, fields) => dataset.sample({ ...fields, explain: true }).plan.strategy;

/** `e_0` to `e_k`. */
const elementary = (values, k) =>
  values.reduce((e, x) => e.map((sum, l) => sum + (l ? x * e[l - 1] : 0)), [1, ...Array(k).fill(0)]);

/** The k-DPP's inclusion probabilities, from the whole eigendecomposition. */
function inclusionChances(kernel, k) {
  const { realEigenvalues: values, eigenvectorMatrix } = new EigenvalueDecomposition(kernel, { assumeSymmetric: true });
  const whole = elementary(values, k)[k];
  const chosen = values.map((value, j) => (value * elementary(values.toSpliced(j, 1), k)[k - 1]) / whole);
  return eigenvectorMatrix.to2DArray().map((row) => row.reduce((total, entry, j) => total + chosen[j] * entry ** 2, 0));
}

/** The sum of the squared z-scores of how often each prototype was drawn, beside the `given` ones. */
function misfit(slates, similarities, masses, given) {
  const kernel = new Matrix(similarities);
  for (const kind of given) kernel.sub(kernel.getColumnVector(kind).mmul(kernel.getRowVector(kind)));
  const roots = masses.map(Math.sqrt);
  const chances = inclusionChances(kernel.mulColumnVector(roots).mulRowVector(roots), slates[0].length - given.length);
  const seen = masses.map(() => 0);
  for (const kind of slates.flat()) seen[kind]++;
  const count = slates.length;
  const squares = chances.map((p, kind) =>
    given.includes(kind) ? 0 : (seen[kind] - count * p) ** 2 / (count * p * (1 - p)),
  );
  return squares.reduce((total, square) => total + square);
}

describe('slates of 20 from 150 prototypes, repeated unevenly', () => {
  const prototypes = falling(150, 3);
  const copies = prototypes.map((_, kind) => 2 + ((kind * 7) % 40));
  const kinds = copies.flatMap((count, kind) => Array(count).fill(kind));
  const options = { bandwidth: 2 };
  const dataset = catalogue(
    kinds.map((kind) => prototypes[kind]),
    { ...options, maxK: 20, landmarks: 48 },
  );

  it.each([{ include: [] }, { include: [500] }])('hold each as often as they should, given %o', ({ include }) => {
    const slates = splitSlates(dataset, { k: 20, include }, 600).map((slate) => slate.map((row) => kinds[row]));
    const given = include.map((row) => kinds[row]);
    // About chi-square with 149 degrees of freedom, which exceeds this once in 50,000 times.
    expect(misfit(slates, similarityOf(prototypes, options), copies, given)).toBeLessThan(231);
  });
});

describe('slates of 40 on coordinates that are built for the request', () => {
  const prototypes = falling(120, 7);
  const steps = Array.from({ length: 1200 }, (_, row) => (row * row) % 127);
  const dataset = catalogue(
    steps.map((_, row) => prototypes[row % 120]),
    { bandwidth: 2, maxK: 2, landmarks: 2 },
  );
  const candidates = steps.map((step, id) => ({ id, quality: 1 + step / 60 })).filter(({ id }) => id % 7 > 0);

  it('hold each prototype as often as they should', () => {
    const count = 300;
    const prepared = { ...dataset.prepared, maxK: 50 };
    const request = {
      dataset: 'test',
      k: 41,
      method: 'vfx',
      candidates,
      include: [7],
      exclude: [8],
      count,
      explain: true,
    };
    const answer = ask({ ...dataset, prepared }, request);
    expect(answer.plan.strategy).toBe('split, rebuilt, folded');
    const masses = prototypes.map(() => 0);
    for (const { id, quality } of candidates) if (id !== 8) masses[id % 120] += quality ** 2;
    const slates = rowsOf(answer).map((slate) => slate.map((row) => row % 120));
    // About chi-square with 118 degrees of freedom, which exceeds this once in 50,000 times.
    expect(misfit(slates, similarityOf(prototypes, { bandwidth: 2 }), masses, [7])).toBeLessThan(192);
  });
});

describe('a registration', () => {
  const vectors = falling(3000, 4);
  const dataset = catalogue(vectors, { maxK: 60 });

  it('stores coordinates only where maxK calls for them', () => {
    expect(catalogue(vectors, { maxK: 10 }).prepared.state.coordinates).toBeUndefined();
    expect(strategyOf(dataset, { k: 60 })).toBe('split');
    expect(strategyOf(dataset, { k: 60, method: 'vfx', exclude: [1, 2, 3], include: [4] })).toBe('split');
  });

  it('leaves a flat spectrum to the direct sampler', () => {
    const flat = catalogue(vectors, { maxK: 20, bandwidth: 0.01 });
    expect(flat.prepared.state.coordinates).toBeUndefined();
    expect(strategyOf(flat, { k: 20 })).toBe('vfx');
  });

  it('knows when an excluded item leaves too few others', () => {
    const few = catalogue([...vectors.map((_, row) => vectors[row % 19]), vectors[19]], { bandwidth: 2, maxK: 20 });
    expect(strategyOf(few, { k: 20, method: 'vfx' })).toBe('split');
    expect(refusal(() => few.sample({ k: 20, exclude: [3000] }))).toMatchObject({
      code: 'k_exceeds_rank',
      largestK: 19,
    });
  });

  it('gives the same slates with the coordinates on disk', async () => {
    const path = join(tempFolder(), 'state');
    await writeState(path, dataset.prepared, STATE_VERSION);
    const { value: prepared, file } = await openState(path, STATE_VERSION, 0);
    expect(prepared.state.coordinates.shards[0].values.bulk.fd).toBe(file.fd);
    const request = { dataset: 'test', k: 40, count: 5, exclude: [7], include: [2999] };
    const fromDisk = ask({ ...dataset, prepared }, request, { ...cachingHost(), read: readExactly });
    await file.close();
    expect(fromDisk).toEqual(dataset.sample(request));
  });

  it('goes on serving large slates after its items change', () => {
    for (const [i, vector] of falling(50, 5).entries()) dataset.put(2980 + i, vector, { quality: 1 + (i % 2) });
    dataset.remove(0);
    expect(strategyOf(dataset, { k: 60 })).toBe('split');
    dataset.put(3030, falling(1, 6)[0], { quality: 1e4 });
    expect(dataset.slates({ k: 20 })[0]).toContain(3030);
  });
});
