import type { Entry } from '../data/atlas.js';
import type { Picks, Toggle } from '../data/picks.js';
import type { Slate } from '../data/slates.js';
import { bySimilarity } from '../data/spread.js';
import { find, paintSwatch, stamp } from './dom.js';

/** Lists a slate's items, the closest pair first, each with its two buttons. */
export function showTiles(list: HTMLElement, slate: Slate | undefined, picks: Picks, toggle: Toggle): void {
  const { entries = [], spread } = slate ?? {};
  const focused = list.querySelector<HTMLElement>('button:focus');
  const tiles = (spread ? bySimilarity(entries, spread.pair[0]) : entries).map((entry) => {
    const tile = tileOf(entry, picks, toggle);
    tile.classList.toggle('twin', spread?.pair.includes(entry) ?? false);
    return tile;
  });
  list.replaceChildren(...tiles);
  if (!focused) return;

  // The keyboard stays on its button, or in the list if the item has left.
  const same = tiles.find((tile) => tile.dataset.id === focused.closest('li')?.dataset.id);
  (same ? find(`.${focused.className}`, same) : list).focus();
}

function tileOf(entry: Entry, picks: Picks, toggle: Toggle): HTMLElement {
  const tile = stamp('#tile');
  tile.dataset.id = entry.id;
  tile.title = entry.label === entry.id ? entry.id : `${entry.label} (id ${entry.id})`;
  find('.label', tile).textContent = entry.label;
  paintSwatch(tile, entry.colour);

  const [pin, exclude] = [find('.pin', tile), find('.exclude', tile)];
  pin.ariaLabel = `Pin ${entry.label}`;
  pin.ariaPressed = String(picks.markOf(entry) === 'pinned');
  pin.onclick = () => toggle(entry, 'pinned');
  exclude.ariaLabel = `Exclude ${entry.label}`;
  exclude.onclick = () => toggle(entry, 'excluded');
  return tile;
}
