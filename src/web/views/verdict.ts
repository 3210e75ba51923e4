import type { Slate } from '../data/slates.js';

/** Says which slate is the better spread. One draw can go either way, so it keeps score over the seeds tried. */
export class Verdict {
  #setting = '';
  readonly #wins = new Map<number, boolean>();

  /** The score starts afresh when `setting`, which is everything but the seed, changes. */
  judge(setting: string, seed: number, { spread: dpp }: Slate, { spread: uniform }: Slate): string {
    if (setting !== this.#setting) this.#wins.clear();
    this.#setting = setting;
    if (!dpp || !uniform) return 'It takes two items to measure a spread.';
    this.#wins.set(seed, dpp.closest > uniform.closest);
    const won = [...this.#wins.values()].filter(Boolean).length;
    const score = this.#wins.size > 1 ? ` The DPP was ahead in ${won} of ${this.#wins.size} draws.` : '';
    return compare(dpp.closest, uniform.closest) + score;
  }
}

function compare(dpp: number, uniform: number): string {
  if (Math.abs(dpp - uniform) <= 0.05 * uniform) return 'The closest pair is about as far apart in both slates.';
  if (dpp < uniform) return 'This time the uniform slate’s closest pair is further apart.';
  if (uniform === 0) return 'The uniform slate holds two identical items. The DPP slate does not.';
  return `The DPP slate’s closest pair is ${(dpp / uniform).toFixed(1)}× as far apart as the uniform slate’s.`;
}
