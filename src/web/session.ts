import { Comparison, type Outcome } from './comparison.js';
import type { Catalogue } from './data/catalogue.js';
import { Edits } from './data/edits.js';
import { type Act, Picks } from './data/picks.js';
import { requestFor } from './data/request.js';
import { POLICIES } from './data/slates.js';
import { showAbout } from './views/about.js';
import { type Chip, showChips } from './views/chips.js';
import { readControls, showMode } from './views/controls.js';
import { showCurl } from './views/curl-box.js';
import { find } from './views/dom.js';
import { panels } from './views/panel.js';
import { showLike } from './views/picker.js';

/** Makes a change, if one is given, and then draws. */
export type Redraw = (change?: () => Promise<void>) => void;

/** The user's work with one version of a dataset. */
export class Session {
  readonly catalogue: Catalogue;
  readonly picks = new Picks();
  readonly edits: Edits;
  readonly #comparison: Comparison;
  readonly #redraw: Redraw;
  #shown?: Outcome;
  hasDrawn = false;

  constructor(catalogue: Catalogue, redraw: Redraw) {
    this.catalogue = catalogue;
    this.edits = new Edits(catalogue, this.picks);
    this.#comparison = new Comparison(catalogue, this.picks);
    this.#redraw = redraw;
  }

  readonly act: Act = (entry, action) => {
    if (action === 'remove') {
      const question = `Remove “${entry.label}” from ${this.catalogue.dataset.name}, for everyone who uses it?`;
      if (confirm(`${question} You can put it back while this dataset stays open here.`)) {
        this.#redraw(() => this.edits.remove(entry));
      }
      return;
    }
    if (action === 'like' && this.catalogue.scores) this.picks.like = entry;
    else if (entry !== this.picks.like) this.picks.toggle(entry, action === 'like' ? 'pinned' : action);
    this.#redraw();
  };

  nextPage(): void {
    if (this.#shown) this.picks.nextPage(this.#shown.slates);
  }

  /** Resolves with false, having shown no slate, if the dataset has been replaced. */
  async draw(signal: AbortSignal): Promise<boolean> {
    this.#shown = undefined;
    showLike(this.picks.like, this.catalogue.scores);
    showMode(this.picks.like !== undefined);
    showChips(this.#chips());
    try {
      const settings = readControls();
      showCurl(requestFor('dpp', this.catalogue, this.picks, settings));
      const outcome = await this.#comparison.draw(settings, signal);
      signal.throwIfAborted();
      if (outcome) this.#show(outcome);
      return outcome !== undefined;
    } catch (error) {
      // Earlier slates would pass for the answer to this request.
      if (!signal.aborted) this.#show(undefined);
      throw error;
    }
  }

  #show(outcome: Outcome | undefined): void {
    const { catalogue, picks, edits, act } = this;
    this.#shown = outcome;
    if (outcome) this.hasDrawn = true;
    find('#results').hidden = false;
    showAbout(catalogue, outcome);
    const framed = Object.values(outcome?.slates ?? {}).flatMap(({ entries }) => entries);
    const rivals = picks.like ? ['top', 'mmr'] : ['random'];
    for (const policy of POLICIES) find(`#${policy}`).hidden = policy !== 'dpp' && !rivals.includes(policy);
    for (const policy of POLICIES) {
      panels[policy].show({
        catalogue,
        picks,
        edits,
        act,
        framed,
        pool: outcome?.pool,
        slate: outcome?.slates[policy],
      });
    }
  }

  #chips(): Chip[] {
    const { picks, edits } = this;
    const marks = (['pinned', 'excluded'] as const).flatMap((state) =>
      picks.marked(state).map((entry) => ({ state, entry, undo: () => this.act(entry, state) })),
    );
    const writes = [...edits.done.values()].map(({ entry, change }) => ({
      state: change,
      entry,
      undo: () => this.#redraw(() => (change === 'added' ? edits.remove(entry) : edits.add(entry.item))),
    }));
    const restart = (): void => {
      picks.firstPage();
      this.#redraw();
    };
    const page: Chip = { state: 'page', entry: { label: `${picks.page}` }, undo: restart };
    return [...(picks.page > 1 ? [page] : []), ...marks, ...writes];
  }
}
