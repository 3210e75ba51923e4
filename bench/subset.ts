// A varied subset of Fashion-MNIST by `sequential`, under the default limits, beside one product of the same size.
// Usage: subset.ts [items] [k]
import { memoryVectors } from '../dist/dpp/kernel/items.js';
import { compared, correlations } from '../dist/dpp/kernel/likeness.js';
import { Similarity } from '../dist/dpp/kernel/similarity.js';
import { range } from '../dist/dpp/numbers/arrays.js';
import { prepare } from '../dist/dpp/prepare.js';
import { DEFAULT_LIMITS } from '../dist/limits.js';
import { scratch } from '../dist/linalg/workspace.js';
import { answer } from '../dist/request/answer.js';
import { fashionRow, PIXELS } from './support/fashion.js';
import { duration, rounded, table } from './support/figures.js';

const [count = 70_000, k = 5000] = process.argv.slice(2).map(Number);
const values = new Float32Array(count * PIXELS);
for (let row = 0; row < count; row++) fashionRow(row, values.subarray(row * PIXELS, (row + 1) * PIXELS));
const vectors = memoryVectors(values.buffer, count, PIXELS);
const items = { vectors, quality: null, idOf: String, rowOf: Number, metadataOf: () => undefined };

function cpuSeconds(work: () => unknown): number {
  const before = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}

const print = table('kernel', 'items', 'k', 'predicted work', 'CPU time', 'every item against every pick', 'ratio');
for (const kernel of ['rbf', 'cosine'] as const) {
  // `sequential` reads no state, so a small one is prepared.
  const prepared = prepare(items, { kernel, landmarks: 16 });
  let predicted = 0;
  const host = {
    remember: <T>(_key: string, build: () => T): T => build(),
    beforeWork(seconds: number): void {
      predicted += seconds;
    },
  };
  const request = { dataset: 'fashion', method: 'sequential', k, seed: 1 } as const;
  const seconds = cpuSeconds(() =>
    answer({ name: 'fashion', version: 1, items, prepared }, request, DEFAULT_LIMITS, host),
  );

  // The plain algorithm's time is scaled up from a sample of its blocks.
  const [blocks, side] = [20, 256];
  const sampled = scratch(() => {
    const similarity = new Similarity(items, prepared.similarity);
    const [a, b] = [0, side].map((first) => compared(similarity, range(first, first + side)));
    return cpuSeconds(() => {
      for (let i = 0; i < blocks; i++) scratch(() => correlations(similarity, a, b));
    });
  });
  const plain = (sampled * count * k) / (blocks * side * side);
  print(kernel, count, k, duration(predicted), duration(seconds), duration(plain), `${rounded(seconds / plain, 2)}×`);
}
