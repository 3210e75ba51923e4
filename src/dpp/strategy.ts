// What a way of drawing must provide. planner/strategies.ts lists them all; samplers/greedy/ is a short example.
import type { Random } from './numbers/random.js';
import type { Method } from './options.js';
import type { Problem } from './problem.js';
import type { Decline } from './work/decline.js';

export interface Strategy {
  /** As `explain` shows it. */
  name: string;
  /** The values of a request's `method` that it serves. Only an exact strategy may list `auto`. */
  methods: Problem['method'][];
  /** Runs for every request, so it only does arithmetic: it reads no vectors and builds nothing. */
  offer(problem: Problem): Offer | Decline;
}

/** Costs are predicted seconds of one core, from the formulas of work/cost.ts. */
export interface Offer {
  /** The cost of `build` with an empty cache. */
  setUp: number;
  /** The cost of each slate. */
  perSlate: number;
  /** How many slates share the set-up, where it is cached for later requests. By default, those of this request. */
  sharedBy?: number;
  /** The costs are guesses until `build` has run pilot trials, and it may then decline. */
  tentative?: boolean;
  /** Does the set-up, and charges it to the problem's budget. */
  build(): Plan | Decline;
}

/** A strategy that is ready to draw. */
export interface Plan {
  /** As the answer names it. */
  method: Exclude<Method, 'auto'> | 'top-k';
  /** The slates follow exactly the law that the request describes. */
  exact: boolean;
  /** The order of a draw's rows means something, so it is kept. */
  ordered?: boolean;
  /** Its draws obey the problem's rules. The planner makes any other plan draw again until they hold. */
  obeysRules?: boolean;
  perSlate: number;
  /** Call it inside a `scratch`. */
  draw(random: Random): Draw;
  probabilities?: {
    perSlate: number;
    of(rows: number[]): Probabilities;
    /** Given where `of` can fail on rows so light that their determinant underflows. */
    inclusionOf?(rows: number[]): number[];
  };
  /** Where the slates come from DPP(αL): α, and roughly their mean size. */
  logAlpha?: number;
  meanSize?: number;
}

export interface Draw {
  /** Dataset rows, without the included ones. */
  rows: number[];
  trials?: number;
  /** How many of the last rows were not drawn, but fill the slate. */
  filled?: number;
  /** This slate stopped short of the plan's size. */
  truncated?: boolean;
}

export interface Probabilities {
  /** Of each row, in the order given. */
  inclusion: number[];
  /** From `sequential`, which knows no inclusion probabilities: each row's chance given those before it. */
  steps?: number[];
  logProbability: number;
}
