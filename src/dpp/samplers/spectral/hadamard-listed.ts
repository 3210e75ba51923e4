// Proposes k different candidates with probability in proportion to Π L_ii. Under cosine that needs only their weights,
// so no vector is read until it is proposed.
import { Kernel } from '../../kernel/kernel.js';
import { drawProduct, productTable } from '../../numbers/products.js';
import type { Problem } from '../../problem.js';
import { isDotProduct } from '../../state/spectral/low-rank.js';
import type { Plan, Strategy } from '../../strategy.js';
import { loopCost } from '../../work/cost.js';
import type { Decline } from '../../work/decline.js';
import {
  FIXED_SIZE_ONLY,
  hadamardAcceptance,
  hadamardCosts,
  hadamardPlan,
  LEAST_ACCEPTANCE,
  type ProposeRows,
  TOO_ALIKE,
} from './hadamard.js';

const NOT_LISTED: Decline = { reason: 'It serves only candidates and inline items.' };
const TOO_STEEP: Decline = { reason: 'The weights span too wide a range.' };
const TOO_MANY: Decline = { reason: 'Its table would be too large.' };
const MOST_TABLE_ENTRIES = 2 ** 23;
const ROW_SECONDS = 5e-8;

export const hadamardOnListed: Strategy = {
  name: 'hadamard, listed',
  methods: ['auto'],
  offer(problem) {
    const { similarity, ground, size, include } = problem;
    if (ground.key) return NOT_LISTED;
    if (!('k' in size) || problem.needsProbabilities || !isDotProduct(similarity)) return FIXED_SIZE_ONLY;
    const { k } = size;
    const { shape } = ground;
    if (shape.size * k > MOST_TABLE_ENTRIES) return TOO_MANY;
    // That of directions spread evenly over the sphere. Pilot trials find how much worse these items are.
    let acceptance = 1;
    for (let i = include.length; i < include.length + k; i++) acceptance *= Math.max(0, 1 - i / shape.width);
    if (!(acceptance >= LEAST_ACCEPTANCE)) return TOO_ALIKE;
    const { whole, perSlate } = hadamardCosts(problem, k, acceptance, ROW_SECONDS);
    const tabulating = loopCost(shape.size * (30 + k)) + (similarity.constantDiagonal ? 0 : shape.cost(shape.size, 0));
    return { setUp: tabulating + whole, perSlate, tentative: true, build: () => planOn(problem, k, tabulating) };
  },
};

function planOn(problem: Problem, k: number, tabulating: number): Plan | Decline {
  const { similarity, ground, restriction, budget } = problem;
  budget.spend(tabulating, 'Weighing the items');
  const kernel = new Kernel(similarity, ground.spec);
  const diagonal = kernel.diagonals();
  for (const position of restriction?.barred ?? []) diagonal[position] = 0;
  const table = productTable(diagonal, k);
  if (!table) return TOO_STEEP;
  const propose: ProposeRows = (random) => {
    const next = drawProduct(table, random);
    return () => kernel.rowAt(next());
  };
  return hadamardPlan(problem, k, propose, ROW_SECONDS, hadamardAcceptance(problem, k, propose, ROW_SECONDS));
}
