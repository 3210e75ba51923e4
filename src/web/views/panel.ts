import { POLICIES, type Policy } from '../data/slates.js';
import { find, stamp } from './dom.js';
import { MapView } from './map.js';
import { showRows } from './rows.js';
import type { Scene } from './scene.js';
import { measure, percent, plural, share } from './words.js';

/** One column of the comparison: a map, the slate's figures and its items. */
class Panel {
  readonly #root: HTMLElement;
  readonly #map: MapView;
  #scene?: Scene;

  constructor(root: HTMLElement) {
    root.append(...stamp('#panel').children);
    this.#root = root;
    this.#map = new MapView(find('.map', root));
  }

  show(scene: Scene): void {
    const { slate, catalogue } = scene;
    this.#scene = scene;
    this.#write({
      '.how': slate?.how ?? '',
      '.relevance': slate?.relevance === undefined ? '–' : percent(slate.relevance),
      '.closest': slate?.closest ? measure(slate.closest.gap) : '–',
      '.reach': slate ? '…' : '–',
      '.reached': '',
      '.short': slate && slate.entries.length < slate.k ? shortfall(slate.entries.length, slate.k) : '',
    });
    slate?.reach.then((items) => {
      if (this.#scene !== scene) return;
      if (items === undefined) this.#write({ '.reach': '–' });
      else this.#write({ '.reach': share(items / (catalogue.size || 1)), '.reached': plural(items, 'item') });
    });
    this.#map.show(scene);
    showRows(find('.rows', this.#root), scene);
  }

  #write(texts: Record<string, string>): void {
    for (const [selector, text] of Object.entries(texts)) find(selector, this.#root).textContent = text;
  }
}

function shortfall(length: number, k: number): string {
  return `Only ${length} of ${k}: the other items were shown, are capped or filtered out, or add nothing new.`;
}

export const panels = Object.fromEntries(POLICIES.map((policy) => [policy, new Panel(find(`#${policy}`))])) as Record<
  Policy,
  Panel
>;
