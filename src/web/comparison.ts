import { sample } from './api/calls.js';
import type { SampleRequest, Samples } from './api/types.js';
import type { Catalogue, Entry } from './data/catalogue.js';
import { mmr } from './data/mmr.js';
import type { Picks, Slates } from './data/picks.js';
import { loadPool, type Pool, relevanceOf } from './data/pool.js';
import { requestFor, type Settings } from './data/request.js';
import { reachOf, type Slate } from './data/slates.js';
import { closestPair } from './data/spread.js';

export interface Outcome {
  pool: Pool;
  slates: Slates;
  warnings: string[];
}

/** The server's slate beside its rivals: the top k and MMR for an item, or else plain random picks. */
export class Comparison {
  readonly #catalogue: Catalogue;
  readonly #picks: Picks;
  #last?: { key: string; pool: Pool };

  constructor(catalogue: Catalogue, picks: Picks) {
    this.#catalogue = catalogue;
    this.#picks = picks;
  }

  /** Resolves with nothing if the dataset has been replaced since the catalogue was read. */
  async draw(settings: Settings, signal: AbortSignal): Promise<Outcome | undefined> {
    const [catalogue, picks] = [this.#catalogue, this.#picks];
    const request = requestFor('dpp', catalogue, picks, settings);
    const answer = await sample(request, signal);
    if (answer.version !== catalogue.dataset.version) return undefined;
    const pool = await this.#poolOf(request, answer.revision, signal);

    const measured = (entries: Entry[], how: string, reach: Slate['reach']): Slate => {
      const figures = { relevance: relevanceOf(entries, pool), closest: closestPair(entries, catalogue.metric) };
      return { entries, how, k: settings.k, reach, ...figures };
    };
    const drawn = async (asked: SampleRequest, { samples }: Samples, how: string): Promise<Slate> =>
      measured(await catalogue.locate(samples[0].items, signal), how, reachOf(asked, signal));
    const slates: Slates = {};
    if (pool.scores) {
      for (const policy of ['top', 'mmr'] as const) {
        const diversity = policy === 'top' ? 0 : settings.diversity;
        const ranking = { ...settings, diversity, pinned: picks.marked('pinned'), seen: picks.seen(policy) };
        const entries = mmr(pool.scores, catalogue.metric, ranking);
        const how = policy === 'top' ? 'by score alone' : `λ = ${(1 - diversity).toFixed(2)}`;
        slates[policy] = measured(entries, how, Promise.resolve(entries.length));
      }
    } else {
      const plain = requestFor('random', catalogue, picks, settings);
      slates.random = await drawn(plain, await sample(plain, signal), 'nothing repels');
    }
    slates.dpp = await drawn(request, answer, `${answer.method}, ${answer.exact ? 'exact' : 'not exact'}`);
    return { pool, slates, warnings: answer.warnings ?? [] };
  }

  /** Sliders, seeds, caps and pages leave the pool as it is. */
  async #poolOf(request: SampleRequest, revision: number, signal: AbortSignal): Promise<Pool> {
    const key = JSON.stringify([revision, request.like, request.pool, request.filter, request.exclude]);
    const pool = this.#last?.key === key ? this.#last.pool : await loadPool(this.#catalogue, request, signal);
    this.#last = { key, pool };
    return pool;
  }
}
