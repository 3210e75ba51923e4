import type { Mark, Picks, Toggle } from '../data/picks.js';
import { find, paintSwatch, stamp } from './dom.js';

const WORDS: Record<Mark, { state: string; undo: string }> = {
  pinned: { state: 'Pinned', undo: 'Unpin' },
  excluded: { state: 'Excluded', undo: 'Allow' },
};

/** Lists what is pinned or excluded, each as a button that undoes it. */
export function showChips(picks: Picks, toggle: Toggle): void {
  const holder = find('#chips');
  const hadFocus = holder.contains(document.activeElement);
  const chips = (['pinned', 'excluded'] as const).flatMap((mark) =>
    picks.marked(mark).map((entry) => {
      const chip = stamp('#chip');
      find('.state', chip).textContent = WORDS[mark].state;
      find('.label', chip).textContent = entry.label;
      paintSwatch(chip, entry.colour);
      chip.ariaLabel = `${WORDS[mark].undo} ${entry.label}`;
      chip.onclick = () => toggle(entry, mark);
      return chip;
    }),
  );
  holder.replaceChildren(...chips);
  if (hadFocus) (chips[0] ?? find('#again')).focus();
}
