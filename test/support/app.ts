import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { openServer } from '../../src/cli/serve.js';
import { readSettings, type Settings } from '../../src/cli/settings.js';
import type { Limits } from '../../src/limits.js';

export type Overrides = Partial<Omit<Settings, 'limits'>> & { limits?: Partial<Limits> };
export type TestApp = Awaited<ReturnType<typeof startApp>>;

/** The real service. Without a `dataDir` it gets a temporary folder, which `close` removes. */
export async function startApp(overrides: Overrides = {}) {
  const dataDir = overrides.dataDir ?? (await mkdtemp(join(tmpdir(), 'dpp-test-')));
  // A test shares the app's event loop, so its own work would count as lag.
  const defaults = readSettings({ DPP_CACHE_MB: '256', DPP_WORKERS: '1', DPP_MAX_LAG_MS: '0' });
  const limits = { ...defaults.limits, ...overrides.limits };
  const logs = [];
  const server = await openServer(
    { ...defaults, ...overrides, dataDir, limits },
    { write: (line) => logs.push(JSON.parse(line)) },
  );
  const { app, datasets } = server;
  const withKey = overrides.apiKey ? { authorization: `Bearer ${overrides.apiKey}` } : {};
  let listening: Promise<string>;

  /** Text, bytes and streams are sent as they are, anything else as JSON. The answer's `body` is parsed. */
  async function request(method, url, content?, headers?) {
    const raw = typeof content === 'string' || Buffer.isBuffer(content) || content instanceof Readable;
    const payload = raw ? content : JSON.stringify(content);
    const response = await app.inject({ method, url, headers: headers ?? withKey, payload });
    const body = response.headers['content-type']?.includes('json') ? response.json() : response.body;
    return { status: response.statusCode, headers: response.headers, body };
  }

  return {
    app,
    datasets,
    dataDir,
    logs,
    request,
    get: (url) => request('GET', url),
    /** Waits for the preparation, unless `query` has `wait: false`. */
    put: (name, content, query = {}) =>
      request('PUT', `/datasets/${name}?${new URLSearchParams({ wait: 'true', ...query })}`, content),
    sample: (body) => request('POST', '/sample', body),
    /** For tests that need a real socket. Resolves with the URL. */
    listen: () => (listening ??= app.listen({ host: '127.0.0.1', port: 0 })),
    async close() {
      await server.close();
      if (!overrides.dataDir) await rm(dataDir, { recursive: true, force: true });
    },
  };
}

/** Items spread round a circle, with ids `p0`, `p1`, … */
export function circle(count: number) {
  return Array.from({ length: count }, (_, i) => {
    const angle = (2 * Math.PI * i) / count;
    return { id: `p${i}`, vector: [Math.cos(angle), Math.sin(angle)], metadata: { index: i } };
  });
}

/** The ids of a response's first slate. */
export const idsOf = (response) => response.body.samples[0].items.map(({ id }) => id);
