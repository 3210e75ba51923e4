// The service without its HTTP and its store, to set beside a library: the same workers and the same code for a draw.
import { rmSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { Preparer } from '../../dist/datasets/uploads/preparer.js';
import { Pool } from '../../dist/datasets/workers/pool.js';
import type { KernelOptions } from '../../dist/dpp/options.js';
import type { Prepared } from '../../dist/dpp/prepare.js';
import type { Host } from '../../dist/dpp/work/host.js';
import { sizeOf } from '../../dist/dpp/work/memory.js';
import { ingestFile } from '../../dist/ingest/ingest.js';
import { DEFAULT_LIMITS } from '../../dist/limits.js';
import { answer } from '../../dist/request/answer.js';
import type { SampleRequest, SampleResponse } from '../../dist/request/types.js';
import { loadItems, type SharedItems } from '../../dist/store/items/load.js';
import { openItems } from '../../dist/store/items/table.js';
import { SILENT } from '../../dist/store/log.js';
import { temporaryFolder } from './vectors.js';

const LIMITS = { ...DEFAULT_LIMITS, workSeconds: 600 };

export async function load(upload: string): Promise<SharedItems> {
  const destination = join(temporaryFolder(), 'items');
  await ingestFile({ upload, destination, options: {}, limits: LIMITS, refuseZeroVectors: false });
  const items = await loadItems(destination, { resident: true });
  rmSync(destination);
  return items;
}

export async function startWorkers(size = availableParallelism()): Promise<Pool> {
  const pool = new Pool({ size, kept: size }, SILENT);
  await pool.warm();
  return pool;
}

export interface Catalogue {
  prepared: Prepared;
  coordinateBytes: number;
  sample(request: SampleRequest & { seed: number }): SampleResponse;
}

export async function prepareOn(
  pool: Pool,
  shared: SharedItems,
  options: KernelOptions,
  limits = LIMITS,
): Promise<Catalogue> {
  const prepared = await new Preparer(pool).run({ shared }, options, new AbortController().signal, {
    spillFor: async () => undefined,
  });
  const dataset = { name: 'bench', version: 1, items: openItems(shared), prepared };
  const memos = new Map<string, unknown>();
  const host: Host = {
    remember<T>(key: string, build: () => T): T {
      if (!memos.has(key)) memos.set(key, build());
      return memos.get(key) as T;
    },
    beforeWork() {},
  };
  const coordinateBytes = prepared.state.kind === 'nystrom' ? sizeOf(prepared.state.coordinates) : 0;
  return { prepared, coordinateBytes, sample: (request) => answer(dataset, request, limits, host) };
}

/** Prepares for slates of k and draws one, and says how long that took. */
export async function firstSlate(
  pool: Pool,
  shared: SharedItems,
  options: KernelOptions,
  k: number,
): Promise<Catalogue & { seconds: number }> {
  const started = performance.now();
  const catalogue = await prepareOn(pool, shared, { maxK: k, ...options });
  catalogue.sample({ k, seed: 0 });
  return { ...catalogue, seconds: (performance.now() - started) / 1000 };
}
