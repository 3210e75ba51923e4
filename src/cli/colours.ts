import { colornames } from 'color-name-list';
import { convertRgbToHsl, convertRgbToOklab, parseHex, type Rgb } from 'culori/fn';

export const CREDIT = 'Colour names: color-name-list by David Aerne and contributors, MIT licence.';

/** The colour wheel, in steps of 30°. */
const HUES = 'red orange yellow lime green mint cyan azure blue violet magenta rose'.split(' ');
const GREY_CHROMA = 0.02;

export interface Colour {
  id: string;
  vector: number[];
  metadata: { label: string; color: string; hue: string; tone: string };
}

/** Each named colour as a point in OKLab, where distance follows how different two colours look. */
export function namedColours(): Colour[] {
  return colornames.map(({ name, hex }) => {
    const rgb = parseHex(hex) as Rgb;
    const { l, a, b } = convertRgbToOklab(rgb);
    const hue = Math.hypot(a, b) < GREY_CHROMA ? 'grey' : HUES[Math.round((convertRgbToHsl(rgb).h ?? 0) / 30) % 12];
    const tone = l < 0.5 ? 'dark' : l < 0.75 ? 'medium' : 'light';
    return { id: hex.slice(1), vector: [l, a, b], metadata: { label: name, color: hex, hue, tone } };
  });
}

/** How alike the two most alike colours are. */
export function closestPair(colours: Colour[]): number {
  const distance = (p: Colour, q: Colour): number => Math.hypot(...p.vector.map((x, i) => x - q.vector[i]));
  return Math.min(...colours.flatMap((p, i) => colours.slice(0, i).map((q) => distance(p, q))));
}
