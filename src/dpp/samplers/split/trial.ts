// The split k-DPP: the leading directions are drawn exactly, and only the residual by rejection. Proved in
// docs/algorithm.md, whose names these are.
import type { KernelShape } from '../../kernel/kernel.js';
import type { Random } from '../../numbers/random.js';
import { checked } from '../ratio.js';
import { decomposingCost, headCost, residualCost } from './cost.js';
import type { Design } from './design.js';
import { type DirectionProposal, headOf } from './directions.js';
import type { Frame } from './frame.js';
import type { Population } from './population.js';
import { ResidualKernel } from './residual.js';
import { drawSeeds } from './seeds.js';

export interface Split {
  frame: Frame;
  shape: KernelShape;
  population: Population;
  design: Design;
  directions: DirectionProposal;
}

/** A trial whose directions were accepted. */
export interface Trial {
  /** At least its ratio. Most trials are rejected by this alone. */
  ceiling: number;
  /** Predicted seconds for `settle`. */
  settling: number;
  settle(): { ratio: number; slate(): number[] };
}

/** Null if the directions were rejected. `charge` is told the predicted seconds of each step before it. */
export function runTrial(split: Split, random: Random, charge: (seconds: number) => void): Trial | null {
  const { population, design, directions } = split;
  charge(directions.seconds);
  const chosen = directions.draw(random);
  if (!chosen) return null;
  const j = chosen.length;
  const e = design.k - j;
  charge(headCost(j, population.corrections));
  const head = headOf(population, chosen);
  if (!head || random() >= checked(Math.exp(head.logDeterminant - directions.logBound(chosen)))) return null;

  const seeds = drawSeeds(population, head, random, charge);
  if (!seeds) return null;
  if (e === 0) return { ceiling: 1, settling: 0, settle: () => ({ ratio: 1, slate: () => seeds }) };

  const t = design.sizes[e];
  const waste = population.tableMass(population.last) / population.residual;
  charge(residualCost(split.shape, population.last, j, t) + (waste - 1) * (t - j) * 6e-7);
  const sigma = new Int32Array(t);
  sigma.set(seeds);
  population.propose(sigma.subarray(j), () => population.last, random);
  const residual = new ResidualKernel(split.frame, sigma, head);
  return {
    // By Maclaurin's inequality.
    ceiling: checked((Math.max(0, residual.trace) / t) ** e),
    settling: decomposingCost(j, e, t),
    settle() {
      const { logElementary, draw } = residual.decompose(e);
      return { ratio: checked(Math.exp(logElementary - logBound(j, e, t))), slate: () => draw(random) };
    },
  };
}

/** `log(C(t − j, e) · (t / (t − j))^e)`: `e_e` of t − j equal numbers that add up to t. */
function logBound(j: number, e: number, t: number): number {
  let total = 0;
  for (let i = 0; i < e; i++) total += Math.log(((t - j - i) / (i + 1)) * (t / (t - j)));
  return total;
}
