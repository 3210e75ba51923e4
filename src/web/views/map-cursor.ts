import type { Entry } from '../data/catalogue.js';
import type { Point } from '../data/pca.js';
import type { Act } from '../data/picks.js';
import { find, paintSwatch, stamp } from './dom.js';

/** An entry where it is drawn. A pointer within `radius` of it is on it. */
export interface Spot {
  entry: Entry;
  at: Point;
  radius: number;
}

const REACH = 14;
const STEP = 12;
const ARROWS: Record<string, Point> = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/** Points at one item of a map, by pointer or by arrow keys, names it, and chooses or pins it. */
export class MapCursor {
  /** The topmost first. */
  #spots: Spot[] = [];
  #current?: Spot;
  readonly #map: HTMLElement;

  constructor(map: HTMLElement, act: Act) {
    this.#map = map;
    const choose = ({ shiftKey }: { shiftKey: boolean }): void => {
      if (this.#current) act(this.#current.entry, shiftKey ? 'pinned' : 'like');
    };
    map.addEventListener('pointermove', (event) => this.#moveTo(this.#under(event)));
    for (const type of ['pointerleave', 'blur']) map.addEventListener(type, () => this.#moveTo(undefined));
    map.addEventListener('click', (event) => {
      this.#moveTo(this.#under(event));
      choose(event);
    });
    map.addEventListener('keydown', (event) => {
      if (event.key in ARROWS) this.#moveTo(this.#towards(ARROWS[event.key]));
      else if (event.key === 'Enter' || event.key === ' ') choose(event);
      else return;
      event.preventDefault();
    });
  }

  show(spots: Spot[]): void {
    this.#spots = spots;
    this.#moveTo(spots.find(({ entry }) => entry.id === this.#current?.entry.id));
  }

  #under({ clientX, clientY }: MouseEvent): Spot | undefined {
    const { left, top } = this.#map.getBoundingClientRect();
    const away = ({ at }: Spot): number => Math.hypot(at[0] + left - clientX, at[1] + top - clientY);
    const near = this.#spots.filter((spot) => away(spot) <= REACH);
    return near.find((spot) => away(spot) <= spot.radius) ?? least(near, away);
  }

  /** The spot nearest to a step ahead, among those that are ahead. */
  #towards([dx, dy]: Point): Spot | undefined {
    if (!this.#current) return this.#spots[0];
    const [x, y] = this.#current.at;
    const ahead = this.#spots.filter(({ at }) => (at[0] - x) * dx + (at[1] - y) * dy > 0);
    return least(ahead, ({ at }) => Math.hypot(at[0] - x - STEP * dx, at[1] - y - STEP * dy)) ?? this.#current;
  }

  #moveTo(spot: Spot | undefined): void {
    if (spot === this.#current) return;
    this.#current = spot;
    const holder = find('.cursor', this.#map);
    holder.replaceChildren();
    if (!spot) return;
    const tip = stamp('#tip');
    find('.label', tip).textContent = spot.entry.label;
    paintSwatch(tip, spot.entry.colour);
    holder.style.translate = `${spot.at[0]}px ${spot.at[1]}px`;
    // Slides the tip by the spot's share of the width, so that it stays within the map.
    tip.style.translate = `${(-100 * spot.at[0]) / this.#map.clientWidth}% 0`;
    tip.style.maxWidth = `${this.#map.clientWidth}px`;
    holder.append(tip);
  }
}

function least(spots: Spot[], cost: (spot: Spot) => number): Spot | undefined {
  const costs = spots.map(cost);
  return spots[costs.indexOf(Math.min(...costs))];
}
