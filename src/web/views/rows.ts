import type { Entry } from '../data/catalogue.js';
import { valuesOf } from '../data/facets.js';
import { find, paintSwatch, stamp } from './dom.js';
import { facetFields } from './rule-controls.js';
import type { Scene } from './scene.js';

/** Lists a slate's items in its order, each with its buttons. */
export function showRows(list: HTMLElement, scene: Scene): void {
  const focused = list.querySelector<HTMLElement>('button:focus');
  const rows = (scene.slate?.entries ?? []).map((entry) => rowOf(entry, scene));
  list.replaceChildren(...rows);
  if (!focused) return;

  // The keyboard stays on its button, or in the list if the item has left.
  const same = rows.find((row) => row.dataset.id === focused.closest('li')?.dataset.id);
  (same ? find(`.${focused.className}`, same) : list).focus({ preventScroll: true });
}

function rowOf(entry: Entry, { slate, picks, edits, catalogue, act }: Scene): HTMLElement {
  const row = stamp('#row');
  const { id, label, item } = entry;
  row.dataset.id = id;
  row.classList.toggle('twin', slate?.closest?.pair.includes(entry) ?? false);
  row.classList.toggle('added', edits.done.has(id));
  find('.label', row).textContent = label;
  const values = facetFields().map((field) => valuesOf(item, field).join(', '));
  find('.tags', row).textContent = values.filter(Boolean).join(' · ');
  paintSwatch(row, entry.colour);

  const buttons = [
    ['.more', 'like', catalogue.scores ? 'More like' : 'Keep'],
    ['.pin', 'pinned', 'Pin'],
    ['.exclude', 'excluded', 'Exclude'],
    ['.remove', 'remove', 'Remove'],
  ] as const;
  for (const [selector, action, verb] of buttons) {
    const button = find(selector, row);
    button.ariaLabel = `${verb} ${label}`;
    button.onclick = () => act(entry, action);
  }
  find('.more', row).title = label === id ? id : `${label} (id ${id})`;
  find('.pin', row).ariaPressed = String(picks.markOf(entry) === 'pinned');
  find('.remove', row).hidden = !catalogue.scores;
  return row;
}
