import type { Toggle } from '../data/picks.js';
import { find, stamp } from './dom.js';
import { MapView, type Scene } from './map.js';
import { showTiles } from './tiles.js';
import { duration, measure } from './words.js';

/** One side of the comparison: a map, the slate's items and its figures. */
export class Panel {
  readonly #root: HTMLElement;
  readonly #map: MapView;
  readonly #toggle: Toggle;

  constructor(root: HTMLElement, toggle: Toggle) {
    root.append(...stamp('#panel').children);
    this.#root = root;
    this.#toggle = toggle;
    this.#map = new MapView(find('.map', root), toggle);
  }

  /** `how` says how the slate came about. */
  show(scene: Scene, how: string): void {
    const { slate, picks } = scene;
    const figures = {
      '.how': how,
      '.closest': slate?.spread ? measure(slate.spread.closest) : '–',
      '.nearest': slate?.spread ? measure(slate.spread.meanNearest) : '–',
      '.time': slate ? duration(slate.milliseconds) : '–',
    };
    for (const [selector, text] of Object.entries(figures)) find(selector, this.#root).textContent = text;
    this.#map.show(scene);
    showTiles(find('.tiles', this.#root), slate, picks, this.#toggle);
  }
}
