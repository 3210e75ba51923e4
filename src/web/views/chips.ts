import { find, paintSwatch, stamp } from './dom.js';

const WORDS = {
  pinned: ['Pinned', 'Unpin'],
  excluded: ['Excluded', 'Allow'],
  added: ['Added', 'Take out'],
  removed: ['Removed', 'Put back'],
  page: ['Page'],
};

export interface Chip {
  state: keyof typeof WORDS;
  entry: { label: string; colour?: string };
  undo(): void;
}

/** Lists what the user has done, each as a button that undoes it. */
export function showChips(chips: Chip[]): void {
  const holder = find('#chips');
  const hadFocus = holder.contains(document.activeElement);
  const buttons = chips.map(({ state, entry, undo }) => {
    const chip = stamp('#chip');
    const [done, undoing] = WORDS[state];
    find('.state', chip).textContent = done;
    find('.label', chip).textContent = entry.label;
    paintSwatch(chip, entry.colour);
    chip.title = chip.ariaLabel = state === 'page' ? 'Back to the first page' : `${undoing} ${entry.label}`;
    chip.onclick = undo;
    return chip;
  });
  holder.replaceChildren(...buttons);
  if (hadFocus) (buttons[0] ?? find('#again')).focus();
}
