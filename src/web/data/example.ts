import { seeded } from './random.js';

/** Like a real catalogue, it has much of a few things and little of the rest. */
const FAMILIES: [name: string, rgb: number[], count: number][] = [
  ['Navy', [35, 60, 125], 700],
  ['Sand', [215, 190, 150], 500],
  ['Charcoal', [50, 50, 55], 300],
  ['Sky', [120, 185, 230], 120],
  ['Red', [210, 45, 45], 80],
  ['Forest', [40, 120, 60], 60],
  ['Pink', [235, 140, 200], 50],
  ['Yellow', [235, 215, 45], 50],
  ['Orange', [235, 130, 35], 40],
  ['Violet', [140, 60, 200], 40],
  ['Teal', [30, 175, 165], 30],
  ['Lime', [135, 220, 70], 30],
];

/** A dataset for a server that has none. */
export function exampleFile(): Blob {
  const random = seeded(1);
  const items = FAMILIES.flatMap(([name, rgb, count]) =>
    Array.from({ length: count }, (_, i) => {
      const vector = rgb.map((level) => Math.round(level + 20 * (random() - random())));
      const color = `#${vector.map((level) => level.toString(16).padStart(2, '0')).join('')}`;
      return {
        id: `${name.toLowerCase()}-${i + 1}`,
        vector,
        metadata: { label: `${name} ${i + 1}`, color, family: name },
      };
    }),
  );
  return new Blob([JSON.stringify(items)]);
}
