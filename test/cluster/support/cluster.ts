import { afterAll, beforeAll, onTestFinished, test, vi } from 'vitest';
import { readSettings } from '../../../src/cli/settings.js';
import { openClusterStore } from '../../../src/store/cluster/open.js';
import { SILENT } from '../../../src/store/log.js';
import { tempFolder } from '../../datasets/support.js';
import { runCommand } from '../../support/command.js';
import { POSTGRES_BIN, sql, startPostgres } from './postgres.js';
import { startS3 } from './s3.js';

const skipped = !POSTGRES_BIN && !process.env.CI;
if (skipped) process.stderr.write('Skipping the cluster tests: PostgreSQL is not installed.\n');

/** In CI these run, and so fail, without PostgreSQL. */
export const clusterTest = test.skipIf(skipped);

/** Retries `check` until it passes. The time allows for a busy machine, and is no measure of speed. */
export const eventually = (check, timeout = 40_000) => vi.waitFor(check, { timeout, interval: 25 });

/** Starts one PostgreSQL for the test file. Returns what gives a test an empty cluster on it. */
export function useClusters() {
  let postgres: Awaited<ReturnType<typeof startPostgres>>;
  beforeAll(async () => {
    if (!skipped) postgres = await startPostgres();
  });
  afterAll(() => postgres?.remove());

  return async function newCluster({ volume = false, ...shared } = {}) {
    const url = await postgres.createDatabase();
    const s3 = await startS3();
    onTestFinished(() => s3.close());
    const place = volume ? { DPP_DATA_DIR: tempFolder() } : s3.env;
    const env = { DPP_DATABASE_URL: url, DPP_LOCAL_DIR: tempFolder(), DPP_WORKERS: '1', ...place, ...shared };
    return {
      postgres,
      s3,
      env,
      sql: (text, values?) => sql(url, text, values),
      /** A server process. */
      replica: (own = {}) => startReplica({ ...env, ...own }),
      /** A replica's store, in this process. */
      async store(own = {}) {
        const store = await openClusterStore(readSettings({ ...env, ...own }).cluster, SILENT);
        onTestFinished(() => store.close());
        return store;
      },
    };
  };
}

/** Without a cluster's settings, a single server. */
export async function startReplica(env = {}) {
  // Shedding would turn a busy test machine into 503s.
  const command = runCommand(['serve'], { DPP_MAX_LAG_MS: '0', ...env });
  const [, url] = await command.printed(/listening at (http:\/\/127\.0\.0\.1:\d+)/);
  async function call(method, path, json?) {
    const response = await fetch(url + path, { method, body: json && JSON.stringify(json) });
    const text = await response.text();
    return { status: response.status, headers: response.headers, body: text && JSON.parse(text) };
  }
  return {
    ...command,
    call,
    put: (name, items, query = 'wait=true') => call('PUT', `/datasets/${name}?${query}`, items),
    describe: async (name) => (await call('GET', `/datasets/${name}`)).body,
    sample: (dataset) => call('POST', '/sample', { dataset, k: 4, count: 5, seed: 7 }),
  };
}
