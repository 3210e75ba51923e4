// Catalogues of a few kinds of item, each repeated many times. Their law by kind can be enumerated at any size.
import { expect } from 'vitest';
import { Kernel, weightedSpec } from '../../../src/dpp/kernel/kernel.js';
import { Similarity } from '../../../src/dpp/kernel/similarity.js';
import { STRATEGIES } from '../../../src/dpp/planner/strategies.js';
import { logWeightsOf } from '../../../src/dpp/prepare.js';
import { buildOnThisThread } from '../../../src/dpp/state/build.js';
import { LOW_RANK } from '../../../src/dpp/state/spectral/builder.js';
import { unlimitedBudget } from '../../../src/dpp/work/budget.js';
import { scratch } from '../../../src/linalg/workspace.js';
import { catalogue, rowsOf } from '../../support/catalogue.js';
import { enumerate, inclusionOf, keyOf, pValue, SIGNIFICANCE, similarityOf } from '../../support/law.js';

/** A catalogue with a low-rank state, however few its items. */
export function lowRankCatalogue(vectors, options) {
  const shop = catalogue(vectors, { limits: { workSeconds: 1000 }, ...options });
  shop.prepared.state = scratch(() => {
    const similarity = new Similarity(shop.items, shop.prepared.similarity);
    const kernel = new Kernel(similarity, weightedSpec(null, logWeightsOf(shop.items)));
    return buildOnThisThread(LOW_RANK, kernel, { k: 1, draws: 1 }, unlimitedBudget());
  });
  return Object.assign(shop, { options });
}

/** Runs `work` while the planner knows only this strategy. On few items it would prefer to decompose them anew. */
export function using(strategy, work) {
  const all = [...STRATEGIES];
  STRATEGIES.splice(0, all.length, ...all.filter(({ name }) => !strategy || name === strategy));
  try {
    return work();
  } finally {
    STRATEGIES.splice(0, all.length, ...all);
  }
}

/** Draws slates, and enumerates their law from the present items. `keeps` is the filter's test of an id. */
export function drawn(shop, fields, keeps = () => true) {
  const response = shop.sample({ count: 3000, explain: true, ...fields });
  const { ids, vectors, quality } = shop.present();
  const { include = [], exclude = [] } = fields;
  const law = enumerate(similarityOf(vectors, shop.options), {
    ...(fields.k ? { k: fields.k } : { alpha: response.alpha }),
    logWeights: quality.map((q) => 2 * Math.log(q)),
    among: ids.flatMap((id, i) => (keeps(id) && !exclude.includes(id) ? [i] : [])),
    include: include.map((id) => ids.indexOf(id)),
  });
  const slates = rowsOf(response).map((slate) => slate.map((id) => ids.indexOf(id)));
  return { response, law, slates, p: pValue(slates, law) };
}

/** Checks the law, an expected size, any probabilities, and which strategy ran. */
export function expectExact(shop, fields, strategy, keeps) {
  const { response, law, slates, p } = using(strategy, () => drawn(shop, fields, keeps));
  if (strategy) expect(response.plan.strategy).toBe(strategy);
  expect(p).toBeGreaterThan(SIGNIFICANCE);
  if (fields.withProbabilities) {
    response.samples.slice(0, 20).forEach(({ items, logProbability }, i) => {
      expect(logProbability).toBeCloseTo(Math.log(law.get(keyOf(slates[i]))), 6);
      items.forEach((item, j) => {
        expect(item.inclusionProbability).toBeCloseTo(inclusionOf(law, slates[i][j]), 6);
      });
    });
  }
  return { response, law };
}

export function meanSizeOf(law) {
  let mean = 0;
  for (const [key, probability] of law) mean += probability * (key ? key.split(',').length : 0);
  return mean;
}
