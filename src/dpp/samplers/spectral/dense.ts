// Draws from the eigenvectors of L itself. A slate that has an excluded item is drawn again.
import { matrix } from '../../../linalg/matrix.js';
import { sum } from '../../numbers/arrays.js';
import { drawProjection, proposeFrom } from '../../numbers/projection.js';
import { meanSize } from '../../numbers/spectrum.js';
import type { Problem } from '../../problem.js';
import type { DenseState } from '../../state/spectral/dense.js';
import { loopCost, projectionCost } from '../../work/cost.js';
import type { Decline } from '../../work/decline.js';
import { type ExactSampler, TOO_RESTRICTED } from '../exact.js';
import type { KernelState } from '../states.js';
import { mixtureOf } from './mixture.js';
import { type Eigenbasis, inclusionOf, probabilitiesOn } from './probabilities.js';
import { repeat } from './rejection.js';

/** The most excluded items that a slate may have on average. */
const MOST_REDRAWN = 0.8;

export function denseSampler(
  { restriction, needsProbabilities, budget }: Problem,
  { kernel, state, key }: KernelState<DenseState>,
): ExactSampler | Decline {
  if (restriction && (restriction.included || needsProbabilities)) return TOO_RESTRICTED;
  const { spectrum, eigenvectors } = state;
  const { values } = spectrum;
  const barred = restriction?.barred;
  const basis: Eigenbasis = {
    kernel,
    values,
    entryNumbers: 10 * values.length,
    entries(positions) {
      const rows = matrix(positions.length, values.length);
      positions.forEach((position, i) => {
        for (let j = 0; j < rows.cols; j++)
          rows.data[i * rows.cols + j] = eigenvectors.entries[j * kernel.size + position];
      });
      return rows;
    },
    among: (positions) => kernel.among(positions),
  };
  return {
    spectrum: () => spectrum,
    plan(size) {
      const mixture = mixtureOf(values, key, size, null, budget);
      if (barred) budget.spend(loopCost(barred.size * values.length), 'Excluding items');
      const hits = barred ? sum(inclusionOf(basis, mixture.marginals(), Int32Array.from(barred))) : 0;
      if (hits > MOST_REDRAWN) return TOO_RESTRICTED;
      const items = 'k' in size ? size.k : meanSize(spectrum, size.alpha);
      const trialCost = projectionCost(items, 10 * items) + loopCost(5 * values.length);
      return {
        method: 'spectral',
        exact: true,
        perSlate: trialCost / (1 - hits),
        lost: hits,
        draw(random) {
          function attempt(): number[] | null {
            const chosen = mixture.choose(random);
            const slate = drawProjection(chosen.length, proposeFrom(eigenvectors, chosen, random), random);
            return barred && slate.some((position) => barred.has(position)) ? null : slate;
          }
          return { rows: repeat(attempt, 1 - hits, trialCost, budget).map((position) => kernel.rowAt(position)) };
        },
        probabilities: needsProbabilities ? probabilitiesOn(basis, mixture.marginals(), size, items) : undefined,
      };
    },
  };
}
