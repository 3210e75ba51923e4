import type { Entry } from '../data/atlas.js';
import type { Picks, Toggle } from '../data/picks.js';
import type { Slate } from '../data/slates.js';
import { find, svg } from './dom.js';
import { frame } from './frame.js';
import { MapCursor, type Spot } from './map-cursor.js';

const PLAIN_DOT = '#8b93a7';

export interface Scene {
  background: Entry[];
  /** Whatever else must fit, so that two maps share one scale. */
  framed: Entry[];
  slate?: Slate;
  picks: Picks;
}

/** Thousands of items as dots on a canvas, with a slate drawn over them. */
export class MapView {
  readonly #root: HTMLElement;
  readonly #cursor: MapCursor;
  #scene?: Scene;

  constructor(root: HTMLElement, toggle: Toggle) {
    this.#root = root;
    this.#cursor = new MapCursor(root, toggle);
    new ResizeObserver(() => this.#scene && this.show(this.#scene)).observe(root);
  }

  show(scene: Scene): void {
    this.#scene = scene;
    const { background, framed, slate, picks } = scene;
    const { clientWidth: width, clientHeight: height } = this.#root;
    if (width === 0) return;
    const toPixels = frame([...background, ...framed], width, height);
    const spots = (entries: Entry[], radius: number): Spot[] =>
      entries.flatMap((entry) => (entry.point ? [{ entry, at: toPixels(entry.point), radius }] : []));

    const size = Math.min(1, Math.sqrt(width / 550));
    const dots = spots(background, size * (background.length > 500 ? 2.2 : 3.5));
    const chosen = spots(slate?.entries ?? [], size * 9);
    const excluded = spots(picks.marked('excluded'), size * 5);
    this.#paint(dots, width, height);
    find('svg', this.#root).replaceChildren(
      ...link(spots(slate?.spread?.pair ?? [], size * 9)),
      ...excluded.map(cross),
      ...chosen.map((spot) => disc(spot, picks.markOf(spot.entry) === 'pinned')),
    );
    this.#cursor.show([...chosen.toReversed(), ...excluded, ...dots]);
  }

  #paint(dots: Spot[], width: number, height: number): void {
    const canvas = find<HTMLCanvasElement>('canvas', this.#root);
    canvas.width = width * devicePixelRatio;
    canvas.height = height * devicePixelRatio;
    const pen = canvas.getContext('2d');
    if (!pen) return;
    pen.scale(devicePixelRatio, devicePixelRatio);
    for (const { entry, at, radius } of dots) {
      pen.fillStyle = entry.colour ?? PLAIN_DOT;
      pen.beginPath();
      pen.arc(...at, radius, 0, 2 * Math.PI);
      pen.fill();
    }
  }
}

function disc({ entry, at: [cx, cy], radius: r }: Spot, pinned: boolean): SVGElement {
  return svg('circle', { class: pinned ? 'chosen pinned' : 'chosen', cx, cy, r, fill: entry.colour });
}

function cross({ at: [x, y], radius: r }: Spot): SVGElement {
  return svg('path', { class: 'excluded', d: `M${x - r} ${y - r}l${2 * r} ${2 * r}m0 ${-2 * r}l${-2 * r} ${2 * r}` });
}

function link([a, b]: Spot[]): SVGElement[] {
  return a ? [svg('path', { class: 'link', d: `M${a.at}L${b.at}`, 'stroke-width': 3.6 * a.radius })] : [];
}
