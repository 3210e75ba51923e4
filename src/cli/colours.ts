import { colornames } from 'color-name-list';
import { convertRgbToOklab, parseHex, type Rgb } from 'culori/fn';

export const CREDIT = 'Colour names: color-name-list by David Aerne and contributors, MIT licence.';

export interface Colour {
  id: string;
  vector: number[];
  metadata: { label: string; color: string };
}

/** Each named colour as a point in OKLab, where distance follows how different two colours look. */
export function namedColours(): Colour[] {
  return colornames.map(({ name, hex }) => {
    const { l, a, b } = convertRgbToOklab(parseHex(hex) as Rgb);
    return { id: hex.slice(1), vector: [l, a, b], metadata: { label: name, color: hex } };
  });
}

/** How alike the two most alike colours are. */
export function closestPair(colours: Colour[]): number {
  const distance = (p: Colour, q: Colour): number => Math.hypot(...p.vector.map((x, i) => x - q.vector[i]));
  return Math.min(...colours.flatMap((p, i) => colours.slice(0, i).map((q) => distance(p, q))));
}
