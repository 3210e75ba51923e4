import type { Entry } from './atlas.js';

export type Mark = 'pinned' | 'excluded';
export type Toggle = (entry: Entry, mark: Mark) => void;

/** What the user has pinned or excluded. An item has one mark at most. */
export class Picks {
  readonly #marks = new Map<string, { entry: Entry; mark: Mark }>();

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

  clear(): void {
    this.#marks.clear();
  }
}
