// Datasets with coordinates on landmarks of the test's choosing, and draws that the split k-DPP is made to serve.

import { expect, vi } from 'vitest';
import { Kernel, weightedSpec } from '../../../src/dpp/kernel/kernel.js';
import { Similarity } from '../../../src/dpp/kernel/similarity.js';
import { finishCoordinates } from '../../../src/dpp/samplers/split/builder.js';
import { preparedFrame } from '../../../src/dpp/samplers/split/frame.js';
import { splitFor } from '../../../src/dpp/samplers/split/plan.js';
import { drawSlate } from '../../../src/dpp/samplers/split/rejection.js';
import { split as strategy } from '../../../src/dpp/samplers/split/strategy.js';
import { fitDirections } from '../../../src/dpp/state/coordinates/directions.js';
import { projectShard } from '../../../src/dpp/state/coordinates/pass.js';
import { scratch } from '../../../src/linalg/workspace.js';
import { ask, catalogue, rowsOf } from '../../support/catalogue.js';

const nothing = () => {};

/** The directions are turned towards the rows of `pool` alone, so a small pool leaves the columns far from orthogonal. */
export function withCoordinates(vectors, options, { landmarks, pool, shardSize = 4 }) {
  const dataset = catalogue(vectors, { landmarks: 2, maxK: 2, ...options });
  const { similarity, state } = dataset.prepared;
  scratch(() => {
    const kernel = new Kernel(new Similarity(dataset.items, similarity), state.kernel);
    const sample = pool ? new Kernel(kernel.similarity, weightedSpec(Int32Array.from(pool), null)) : kernel;
    const basis = fitDirections(kernel, Int32Array.from(landmarks), sample, nothing);
    const pass = { basis, unit: state.unit, shardSize };
    const shards = Array.from({ length: Math.ceil(kernel.size / shardSize) }, (_, shard) =>
      projectShard(kernel, pass, shard, nothing),
    );
    state.coordinates = finishCoordinates(pass, shards);
  });
  return dataset;
}

/** Slates of ids, from an offer that no other can beat. `tamper` may change the trials first. */
export function splitSlates(dataset, request, count, tamper = nothing) {
  const offer = vi.spyOn(strategy, 'offer').mockImplementation((problem) => {
    const { kernel, coordinates } = dataset.prepared.state;
    const { split } = splitFor(problem, preparedFrame(problem, { key: 'all', kernel, coordinates }), problem.size.k);
    tamper(split);
    const draw = (random) => drawSlate(split, 1, problem.budget, random);
    return { setUp: 0, perSlate: 0, build: () => ({ method: 'vfx', exact: true, perSlate: 0, draw }) };
  });
  try {
    const answer = ask(dataset, { dataset: 'test', ...request, count, explain: true }, dataset.host);
    expect(answer.plan.strategy).toBe('split');
    return rowsOf(answer);
  } finally {
    offer.mockRestore();
  }
}
