import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { onTestFinished } from 'vitest';
import { openDatasets } from '../../src/datasets/open.js';
import { DEFAULT_LIMITS } from '../../src/limits.js';

export function tempFolder() {
  const path = mkdtempSync(join(tmpdir(), 'dpp-'));
  onTestFinished(() => rmSync(path, { recursive: true, force: true }));
  return path;
}

/** A service that is closed with the test. `logged` collects its log messages. */
export async function openService(settings = {}) {
  const dataDir = settings.dataDir ?? tempFolder();
  const logged = [];
  const write = (_fields, message) => logged.push(message);
  const log = { info: write, warn: write, error: write };
  const limits = { ...DEFAULT_LIMITS, ...settings.limits };
  const service = await openDatasets({ cacheBytes: 2 ** 28, workers: 1, log, ...settings, dataDir, limits });
  onTestFinished(() => service.close());
  return { service, dataDir, logged };
}

/** Scattered points, the same on every run, with ids `<prefix>0`, `<prefix>1` and so on. */
export function points(count, dimensions, prefix = 'p') {
  return Array.from({ length: count }, (_, row) => ({
    id: `${prefix}${row}`,
    vector: Array.from(
      { length: dimensions },
      (_, at) => Math.round(Math.sin((row + 1) * (at + 1.3) ** 2 * 12.9) * 64) / 64,
    ),
  }));
}

export const body = (items) => Readable.from([Buffer.from(JSON.stringify(items))]);

export async function put(service, name, items, options = {}) {
  return (await service.register(name, body(items), options)).ready();
}

/** Passes every check of an upload, and fails in preparation under `kernel: 'precomputed'`. */
export const INDEFINITE = [
  [1, 0.9, 0.9],
  [0.9, 1, -0.9],
  [0.9, -0.9, 1],
];

export const idsOf = (response) => response.samples.flatMap((slate) => slate.items.map((item) => item.id));

export function filesIn(dataDir, place, ending = '') {
  const names = readdirSync(join(dataDir, place)).filter((name) => name.endsWith(ending));
  return names.map((name) => join(dataDir, place, name));
}

/** What `work` throws or rejects with. */
export async function failureOf(work) {
  try {
    await work();
  } catch (error) {
    return error;
  }
  throw new Error('It did not fail.');
}
