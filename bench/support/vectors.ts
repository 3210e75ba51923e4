import { closeSync, mkdtempSync, openSync, rmSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { seededRandom } from '../../dist/dpp/numbers/random.js';

/** Writes one vector. Rows are asked for in order. */
export type Rows = (row: number, out: Float32Array) => void;

let root: string | undefined;

/** A new folder, removed when the process ends. */
export function temporaryFolder(): string {
  if (!root) {
    const made = mkdtempSync(join(tmpdir(), 'dpp-bench-'));
    process.once('exit', () => rmSync(made, { recursive: true, force: true }));
    root = made;
  }
  return mkdtempSync(join(root, 'part-'));
}

export function gaussianRows(seed: number): Rows {
  const random = seededRandom(seed, 0);
  return (_row, out) => {
    for (let j = 0; j < out.length; j++)
      out[j] = Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
  };
}

/** Saves float32 vectors as a temporary .npy file, and returns its path. */
export function saveNpy(count: number, dimensions: number, rows: Rows): string {
  const path = join(temporaryFolder(), 'vectors.npy');
  const file = openSync(path, 'w');
  const header = `{'descr': '<f4', 'fortran_order': False, 'shape': (${count}, ${dimensions}), }`.padEnd(117);
  writeSync(file, Buffer.from(`\x93NUMPY\x01\x00\x76\x00${header}\n`, 'latin1'));
  const block = new Float32Array(1024 * dimensions);
  for (let start = 0; start < count; start += 1024) {
    const size = Math.min(1024, count - start);
    for (let i = 0; i < size; i++) rows(start + i, block.subarray(i * dimensions, (i + 1) * dimensions));
    writeSync(file, block.subarray(0, size * dimensions));
  }
  closeSync(file);
  return path;
}
