// The law tests are worth something only if a wrong sampler fails them.
import { describe, expect, it } from 'vitest';
import { Kernel } from '../../src/dpp/kernel/kernel.js';
import { Similarity } from '../../src/dpp/kernel/similarity.js';
import { seededRandom } from '../../src/dpp/numbers/random.js';
import { addToSample, plainProposal } from '../../src/dpp/samplers/vfx/proposal.js';
import { drawByRejection } from '../../src/dpp/samplers/vfx/rejection.js';
import { trialsOf, tune } from '../../src/dpp/samplers/vfx/tuning.js';
import { unlimitedBudget } from '../../src/dpp/work/budget.js';
import { scratch } from '../../src/linalg/workspace.js';
import { catalogue, gaussians, refusal } from '../support/catalogue.js';
import { enumerate, pValue, SIGNIFICANCE, similarityOf } from '../support/law.js';

const vectors = gaussians(8, 4);
const quality = [0.6, 1, 1.7, 0.8, 1.2, 2, 0.5, 1];
const logWeights = quality.map((q) => 2 * Math.log(q));
const { items, prepared } = catalogue(vectors, { bandwidth: 2, quality, landmarks: 2 });
const same = (value) => value;

function draw(size, { breakProposal = same, breakTrial = same } = {}) {
  return scratch(() => {
    const budget = unlimitedBudget();
    const kernel = new Kernel(new Similarity(items, prepared.similarity), prepared.state.kernel);
    const target = 'k' in size ? size : { alpha: size.alpha * Math.exp(kernel.spec.logScale) };
    const { rule, scores, forecast } = tune(kernel, prepared.state, target, {}, budget);
    // Algorithm 1 is exact for every q, and with a small one the most depends on its rejection step.
    const sound = trialsOf(breakProposal(plainProposal(kernel, scores), scores), { ...rule, oversampling: 1 });
    const trials = (random) => breakTrial(sound(random));
    return Array.from({ length: 8000 }, (_, i) => drawByRejection(trials, forecast, budget, seededRandom(1, i)).rows);
  });
}

describe.each([{ k: 3 }, { alpha: 0.6 }])('%o', (size) => {
  const law = enumerate(similarityOf(vectors, { bandwidth: 2 }), { ...size, logWeights });

  it('passes as it is', () => {
    expect(pValue(draw(size), law)).toBeGreaterThan(SIGNIFICANCE);
  });

  it('fails when it accepts too often', () => {
    const breakTrial = (trial) => ({ ...trial, ratio: trial.ratio > 1e-9 ? 1 : 0 });
    expect(pValue(draw(size, { breakTrial }), law)).toBeLessThan(SIGNIFICANCE);
  });

  it('fails when it proposes uniformly', () => {
    const breakProposal = ({ kernel }, { values }) => ({
      kernel,
      add(sample, count, random) {
        for (let i = 0; i < count; i++) {
          const position = Math.floor(random() * values.length);
          addToSample(sample, position, values[position]);
        }
        return count;
      },
    });
    expect(pValue(draw(size, { breakProposal }), law)).toBeLessThan(SIGNIFICANCE);
  });

  it('refuses to go on when scores are too small for the bound', () => {
    const breakProposal = ({ kernel }, scores) =>
      plainProposal(kernel, { ...scores, values: scores.values.map((score) => score / 4) });
    expect(refusal(() => draw(size, { breakProposal })).code).toBe('bound_violated');
  });
});
