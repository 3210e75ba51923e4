// The spectral sampler for items that serve one request. It finds every eigenvalue, but only the k eigenvectors that a
// slate uses, and builds no tables. Eigenvectors are most of the cost of a whole decomposition.
import { diagonalize } from '../../../linalg/eigen.js';
import { transpose } from '../../../linalg/matrix.js';
import { gram, multiplyTransposed, scaleEntries } from '../../../linalg/products.js';
import { tridiagonalize } from '../../../linalg/tridiagonal.js';
import { floats } from '../../../linalg/workspace.js';
import { Kernel, type KernelShape } from '../../kernel/kernel.js';
import { largest, range, sum } from '../../numbers/arrays.js';
import { aboveNoise } from '../../numbers/decompose.js';
import { drawSelection, selectionOf } from '../../numbers/elementary.js';
import { drawProjection, proposeFrom, tabulate } from '../../numbers/projection.js';
import { NEGLIGIBLE, RESOLVED_RANGE, resolves } from '../../numbers/spectrum.js';
import type { Problem } from '../../problem.js';
import type { Plan, Strategy } from '../../strategy.js';
import { eigenCost, loopCost, productCost, projectionCost } from '../../work/cost.js';
import type { Decline } from '../../work/decline.js';

const NOT_LISTED: Decline = { reason: 'It serves a fixed k of candidates or inline items, without probabilities.' };
const RESTRICTED: Decline = { reason: 'It serves included and excluded items only when folded.' };
const OUT_OF_RANGE: Decline = { reason: 'These items are too few for it to pay, or too many for the workspace.' };
const UNRESOLVED: Decline = { reason: 'Rounding error would hide this size, unless heavy directions were capped.' };
const LEAST_ORDER = 32;
const MOST_NUMBERS = 2 ** 24;

/** The d × d covariance has the kernel's eigenvalues, and is decomposed instead where it is smaller. */
function isDual({ size, similarity }: KernelShape): boolean {
  return similarity.hasFeatures && similarity.dimensions < size;
}

export const lazy: Strategy = {
  name: 'spectral, lazy',
  methods: ['auto', 'spectral'],
  offer(problem) {
    const { ground, size, restriction, needsProbabilities, budget } = problem;
    if (ground.key || !('k' in size) || needsProbabilities) return NOT_LISTED;
    if (restriction) return RESTRICTED;
    const { shape } = ground;
    const [n, k] = [shape.size, size.k];
    const order = isDual(shape) ? shape.similarity.dimensions : n;
    if (order < LEAST_ORDER || n * order > MOST_NUMBERS) return OUT_OF_RANGE;
    const forming = isDual(shape) ? 2 * shape.cost(n, 0) + productCost(n, order, order / 2) : shape.cost(n, n / 2);
    const setUp = forming + eigenCost(order, 0);
    // Eigenvectors are built eight at a time.
    const vectors = eigenCost(order, 8 * Math.ceil(k / 8)) - eigenCost(order, 0);
    const entries = (isDual(shape) ? productCost(n, k, order) : 0) + loopCost(n * k);
    const perSlate = vectors + entries + projectionCost(k, 10 * k);
    const decline = budget.check(setUp, `Decomposing the kernel of ${n} items`);
    return decline ?? { setUp, perSlate, build: () => planOn(problem, k, setUp, perSlate) };
  },
};

function planOn({ similarity, ground, budget }: Problem, k: number, setUp: number, perSlate: number): Plan | Decline {
  const kernel = new Kernel(similarity, ground.spec);
  const n = kernel.size;
  if (isSteep(kernel, k)) return UNRESOLVED;
  budget.spend(setUp, `Decomposing the kernel of ${n} items`);
  const features = isDual(kernel) ? kernel.features(kernel.load(range(0, n))) : null;
  const basis = diagonalize(tridiagonalize(features ? gram(transpose(features)) : kernel.among(range(0, n))));
  const values = aboveNoise(basis.values);
  if (!(values[0] > NEGLIGIBLE && resolves({ values, rest: 0 }, k, similarity.margin))) return UNRESOLVED;
  const selection = selectionOf(values, k);
  return {
    method: 'spectral',
    exact: true,
    perSlate,
    draw(random) {
      const chosen = drawSelection(selection, random);
      let vectors = basis.vectors(chosen);
      if (features) {
        const scales = floats(k);
        for (let j = 0; j < k; j++) scales[j] = 1 / Math.sqrt(values[chosen[j]]);
        scaleEntries(vectors, scales, null);
        vectors = multiplyTransposed(vectors, features);
      }
      const propose = proposeFrom(tabulate(vectors.data, n, floats(n * k)), range(0, k), random);
      return { rows: drawProjection(k, propose, random).map((position) => kernel.rowAt(position)) };
    },
  };
}

/** The weights alone show that the k-th eigenvalue will be lost beside the first, so nothing need be decomposed. */
function isSteep({ spec: { logWeights, logScale } }: Kernel, k: number): boolean {
  if (!logWeights) return false;
  const weights = logWeights.map((logWeight) => Math.exp(logWeight - logScale)).sort();
  return sum(weights.subarray(0, weights.length - k + 1)) < largest(weights) / RESOLVED_RANGE;
}
