import { addItem, getItem, removeItem } from '../api/calls.js';
import type { Item } from '../api/types.js';
import type { Catalogue, Entry } from './catalogue.js';
import type { Picks } from './picks.js';

/** The page's writes to a dataset, which it remembers so that each can be undone. */
export class Edits {
  readonly done = new Map<string, { entry: Entry; change: 'added' | 'removed' }>();
  readonly #catalogue: Catalogue;
  readonly #picks: Picks;

  constructor(catalogue: Catalogue, picks: Picks) {
    this.#catalogue = catalogue;
    this.#picks = picks;
  }

  async add(item: Item): Promise<void> {
    this.#catalogue.wrote(await addItem(this.#catalogue.dataset.name, item));
    this.#record(this.#catalogue.keep(item), 'added');
  }

  async remove(entry: Entry): Promise<void> {
    const { name } = this.#catalogue.dataset;
    // Undoing must restore the item as it is now, which someone may have changed since the page read it.
    const item = (await getItem(name, entry.id)) ?? entry.item;
    if (!item.vector) throw new Error('The page cannot read this item, so it could not put it back. Use the API.');
    this.#catalogue.wrote(await removeItem(name, entry.id));
    this.#catalogue.entries.delete(entry.id);
    this.#picks.forget(entry);
    this.#record({ ...entry, item }, 'removed');
  }

  #record(entry: Entry, change: 'added' | 'removed'): void {
    const earlier = this.done.get(entry.id);
    if (earlier && earlier.change !== change) this.done.delete(entry.id);
    else this.done.set(entry.id, { entry, change });
  }
}
