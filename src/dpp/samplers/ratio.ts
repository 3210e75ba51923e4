import { DppError } from '../../errors.js';

/** Returns a probability of acceptance, and fails the request if it is not one. It is never clamped. */
export function checked(ratio: number): number {
  if (ratio <= 1 + 1e-6) return ratio;
  throw new DppError('bound_violated', `An acceptance ratio was ${ratio}, so the draw would not have been exact.`);
}
