import type { SampleRequest } from './api/types.js';
import type { Atlas } from './data/atlas.js';
import { type Mark, Picks, type Toggle } from './data/picks.js';
import { dppSlate, type Slate, uniformSlate } from './data/slates.js';
import { showChips } from './views/chips.js';
import { readControls } from './views/controls.js';
import { showCurl } from './views/curl-box.js';
import { find } from './views/dom.js';
import { Panel } from './views/panel.js';
import { Verdict } from './views/verdict.js';

/** A DPP slate beside a uniform one, under the same size, seed, pins and exclusions. */
export class Comparison {
  readonly picks = new Picks();
  readonly #verdict = new Verdict();
  readonly #toggle: Toggle;
  readonly #dpp: Panel;
  readonly #uniform: Panel;

  constructor(onPick: () => void) {
    this.#toggle = (entry, mark) => {
      this.picks.toggle(entry, mark);
      showChips(this.picks, this.#toggle);
      onPick();
    };
    this.#dpp = new Panel(find('#dpp'), this.#toggle);
    this.#uniform = new Panel(find('#uniform'), this.#toggle);
  }

  /** Resolves with false, having shown nothing, if the dataset has been replaced since `atlas` was made. */
  async draw(atlas: Atlas, signal: AbortSignal): Promise<boolean> {
    try {
      const request = this.#request(atlas);
      showCurl(request);
      // One after the other, so that neither is timed while waiting for the other.
      const dpp = await dppSlate(atlas, request, signal);
      const { version, method, exact } = dpp.answer;
      if (version !== atlas.dataset.version) return false;
      const uniform = await uniformSlate(atlas, request, this.picks.marked('pinned'), signal);
      signal.throwIfAborted();

      const { seed, ...setting } = request;
      const verdict = this.#verdict.judge(JSON.stringify([version, setting]), seed, dpp, uniform);
      this.#show(atlas, [dpp, uniform], `${method}, ${exact ? 'exact' : 'not exact'}`, verdict);
      return true;
    } catch (error) {
      // Earlier slates would pass for the answer to this request.
      if (!signal.aborted) this.#show(atlas, [], '', '');
      throw error;
    }
  }

  #request({ dataset }: Atlas): SampleRequest {
    const ids = (mark: Mark): string[] | undefined => {
      const entries = this.picks.marked(mark);
      return entries.length > 0 ? entries.map(({ id }) => id) : undefined;
    };
    const picked = { include: ids('pinned'), exclude: ids('excluded') };
    return { dataset: dataset.name, ...readControls(), ...picked, withMetadata: true };
  }

  #show(atlas: Atlas, slates: Slate[], method: string, verdict: string): void {
    const { picks } = this;
    const framed = [...slates.flatMap(({ entries }) => entries), ...picks.marked('excluded')];
    const scene = { background: [...atlas.entries.values()], framed, picks };
    find('#results').hidden = false;
    find('#verdict').textContent = verdict;
    showChips(picks, this.#toggle);
    this.#dpp.show({ ...scene, slate: slates[0] }, method);
    this.#uniform.show({ ...scene, slate: slates[1] }, '');
  }
}
