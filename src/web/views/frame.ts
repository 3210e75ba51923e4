import type { Point } from '../data/pca.js';

/** The share of each side that the points may fill. */
const FILL = 0.9;

export type ToPixels = (point: Point) => Point;

/** Fits the points into a box, at one scale for both axes so that distances can be compared. */
export function frame(points: Point[], width: number, height: number): ToPixels {
  const [x, y] = [width, height].map((size, axis) => {
    const values = points.map((point) => point[axis]);
    const [low, high] = [Math.min(...values), Math.max(...values)];
    return { middle: (low + high) / 2, scale: high > low ? (FILL * size) / (high - low) : Infinity };
  });
  const tighter = Math.min(x.scale, y.scale);
  const scale = Number.isFinite(tighter) ? tighter : 0;
  return ([across, up]) => [width / 2 + scale * (across - x.middle), height / 2 - scale * (up - y.middle)];
}
