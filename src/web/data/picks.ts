import type { Entry } from './catalogue.js';
import type { Policy, Slate } from './slates.js';

export type Mark = 'pinned' | 'excluded';
/** What the user can do to an item. A mark is toggled. */
export type Act = (entry: Entry, action: Mark | 'like' | 'remove') => void;
export type Slates = Partial<Record<Policy, Slate>>;

/** What the user has chosen, marked and paged past. An item has one mark at most. */
export class Picks {
  #like?: Entry;
  readonly #marks = new Map<string, { entry: Entry; mark: Mark }>();
  #pages: Slates[] = [];
  #gone = new Set<Entry>();

  get like(): Entry | undefined {
    return this.#like;
  }

  set like(entry: Entry | undefined) {
    this.#like = entry;
    if (entry) this.#marks.delete(entry.id);
    this.firstPage();
  }

  toggle(entry: Entry, mark: Mark): void {
    if (this.markOf(entry) === mark) this.#marks.delete(entry.id);
    else this.#marks.set(entry.id, { entry, mark });
  }

  markOf({ id }: Entry): Mark | undefined {
    return this.#marks.get(id)?.mark;
  }

  marked(mark: Mark): Entry[] {
    return [...this.#marks.values()].filter((pick) => pick.mark === mark).map(({ entry }) => entry);
  }

  get page(): number {
    return this.#pages.length + 1;
  }

  nextPage(shown: Slates): void {
    this.#pages.push(shown);
  }

  firstPage(): void {
    this.#pages = [];
    this.#gone = new Set();
  }

  /** What one policy showed on earlier pages. Pinned items stay on every page. */
  seen(policy: Policy): Entry[] {
    const shown = new Set(this.#pages.flatMap((slates) => slates[policy]?.entries ?? []));
    return [...shown].filter((entry) => !this.#gone.has(entry) && this.markOf(entry) !== 'pinned');
  }

  /** For an item that has left the dataset, which a request may no longer name. */
  forget(entry: Entry): void {
    this.#marks.delete(entry.id);
    this.#gone.add(entry);
    if (entry.id === this.#like?.id) this.like = undefined;
  }
}
