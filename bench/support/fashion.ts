// Fashion-MNIST (Xiao, Rasul and Vollgraf, Zalando Research, MIT), from Debian's package dataset-fashion-mnist.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';

export const PIXELS = 784;
export const BANDWIDTH = 48.5;
const SIDE = 28;
const FOLDER = process.env.FASHION_MNIST ?? '/usr/share/datasets/fashion-mnist';

let images: Buffer | undefined;

function originals(): Buffer {
  const read = (name: string): Buffer => gunzipSync(readFileSync(join(FOLDER, name))).subarray(16);
  images ??= Buffer.concat([read('train-images-idx3-ubyte.gz'), read('t10k-images-idx3-ubyte.gz')]);
  return images;
}

const SHIFTS = [0, 1, -1, 2, -2]
  .flatMap((down) => [0, 1, -1, 2, -2].map((right) => [down, right]))
  .sort((a, b) => Math.hypot(...a) - Math.hypot(...b));

/** Writes one image, pixels in 0..1. Rows past the 70,000 originals repeat them, shifted by up to two pixels. */
export function fashionRow(row: number, out: Float32Array): void {
  const pixels = originals();
  const count = pixels.length / PIXELS;
  const [down, right] = SHIFTS[Math.floor(row / count) % SHIFTS.length];
  const start = (row % count) * PIXELS;
  out.fill(0);
  for (let y = Math.max(0, down); y < SIDE + Math.min(0, down); y++) {
    for (let x = Math.max(0, right); x < SIDE + Math.min(0, right); x++) {
      out[y * SIDE + x] = pixels[start + (y - down) * SIDE + x - right] / 255;
    }
  }
}
