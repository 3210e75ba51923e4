import type { Entry } from '../data/catalogue.js';
import { find, svg } from './dom.js';
import { frame } from './frame.js';
import { MapCursor, type Spot } from './map-cursor.js';
import type { Scene } from './scene.js';

const PLAIN_DOT = '#8b93a7';

/** The pool as dots on a canvas, with a slate drawn over them. */
export class MapView {
  readonly #root: HTMLElement;
  readonly #cursor: MapCursor;
  #scene?: Scene;

  constructor(root: HTMLElement) {
    this.#root = root;
    this.#cursor = new MapCursor(root, (entry, action) => this.#scene?.act(entry, action));
    new ResizeObserver(() => this.#scene && this.show(this.#scene)).observe(root);
  }

  show(scene: Scene): void {
    this.#scene = scene;
    const { pool, framed, slate, picks } = scene;
    const { clientWidth: width, clientHeight: height } = this.#root;
    if (width === 0) return;
    const placed = (entries: Entry[], radius: number): Spot[] =>
      entries.flatMap((entry) =>
        pool && entry.vector ? [{ entry, at: pool.plane.project(entry.vector), radius }] : [],
      );
    const [background, like] = [pool?.dots ?? [], picks.like ? [picks.like] : []];
    const points = placed([...background, ...framed, ...like], 0).map(({ at }) => at);
    const toPixels = frame(points, width, height);
    const spots = (entries: Entry[], radius: number): Spot[] =>
      placed(entries, radius).map((spot) => ({ ...spot, at: toPixels(spot.at) }));

    const size = Math.min(1, Math.sqrt(width / 550));
    const dots = spots(background, size * (background.length > 500 ? 2.2 : 3.5));
    const chosen = spots(slate?.entries ?? [], size * 8);
    this.#paint(dots, width, height);
    find('svg', this.#root).replaceChildren(
      ...link(spots(slate?.closest?.pair ?? [], size * 8)),
      ...chosen.map((spot) => disc(spot, picks.markOf(spot.entry) === 'pinned')),
      ...spots(like, size * 6).map(cross),
    );
    this.#cursor.show([...chosen.toReversed(), ...dots]);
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
  return svg('path', { class: 'query', d: `M${x - r} ${y}h${2 * r}M${x} ${y - r}v${2 * r}` });
}

function link([a, b]: Spot[]): SVGElement[] {
  return a ? [svg('path', { class: 'link', d: `M${a.at}L${b.at}`, 'stroke-width': 3.6 * a.radius })] : [];
}
