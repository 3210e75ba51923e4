import { Budget } from '../../dpp/budget.js';
import { type ExactMethod, exactSampler, type Goal } from '../../dpp/exact.js';
import type { Host } from '../../dpp/host.js';
import { Similarity } from '../../dpp/kernel/similarity.js';
import type { Prepared } from '../../dpp/prepare.js';
import { seededRandom, shuffle } from '../../dpp/random.js';
import { DppError } from '../../errors.js';
import type { Limits } from '../../limits.js';
import { scratch } from '../../linalg/workspace.js';
import type { ItemTable } from '../../store/items/table.js';
import type { SampleRequest, SampleResponse, Slate } from '../sample-types.js';

export interface OpenDataset {
  name: string;
  version: number;
  items: ItemTable;
  prepared: Prepared;
}

export function answer(
  dataset: OpenDataset | null,
  request: SampleRequest & { seed: number },
  limits: Limits,
  host: Host,
  { from, to }: { from: number; to: number } = { from: 0, to: request.count ?? 1 },
): SampleResponse {
  if (!dataset) throw new DppError('invalid_request', 'Give the name of a dataset.');
  const { items, prepared, name, version } = dataset;
  const { k, alpha, expectedSize = 0, count = 1, seed } = request;
  return scratch(() => {
    const budget = new Budget(limits.workSeconds, host);
    const similarity = new Similarity(items, prepared.similarity);
    const context = { similarity, budget, mostItems: limits.k, landmarks: prepared.fixedLandmarks };
    const ground = { spec: prepared.state.kernel, key: 'all', state: prepared.state, draws: 20 };
    let goal: Goal = { expectedSize, k: Math.floor(expectedSize) + 1 };
    if (k !== undefined) goal = { k };
    if (alpha !== undefined) goal = { logAlpha: Math.log(alpha) };
    const sampler = exactSampler(context, ground, goal, (request.method ?? 'auto') as ExactMethod, count);
    budget.require(sampler.cost * count, 'Drawing these slates');
    host.beforeWork(sampler.cost * (to - from));
    const samples: Slate[] = [];
    for (let index = from; index < to; index++) {
      const random = seededRandom(seed, index);
      const { rows, trials } = scratch(() => sampler.draw(random));
      const slate = shuffle(rows, random).map((row) => ({
        id: items.idOf(row),
        metadata: request.withMetadata ? items.metadataOf(row) : undefined,
      }));
      samples.push({ items: slate, trials });
    }
    const scale = sampler.logAlpha === undefined ? undefined : Math.exp(sampler.logAlpha);
    return { dataset: name, version, method: sampler.method, exact: true, seed, alpha: alpha ?? scale, samples };
  });
}
