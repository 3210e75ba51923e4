import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readSettings, SETTING_NAMES } from '../../src/cli/settings.js';
import { DEFAULT_LIMITS } from '../../src/limits.js';

test('the defaults serve on loopback, and an empty variable is unset', () => {
  const settings = readSettings({ HOST: '', PORT: ' ', DPP_API_KEY: '' });
  expect(settings).toMatchObject({ host: '127.0.0.1', port: 8080, dataDir: 'data', limits: DEFAULT_LIMITS });
  expect([settings.apiKey, settings.corsOrigins, settings.rateLimit]).toEqual([undefined, undefined, undefined]);
});

test('settings are read in their units', () => {
  const env = {
    PORT: '0',
    DPP_CACHE_MB: '3',
    DPP_MAX_METADATA_KB: '2',
    DPP_API_KEY: 'from-a-file\n',
    DPP_RATE_LIMIT: '50',
    DPP_CORS_ORIGINS: 'https://a.example, http://localhost:3000',
  };
  expect(readSettings(env)).toMatchObject({
    port: 0,
    cacheBytes: 3 * 2 ** 20,
    limits: { metadataBytes: 2048 },
    apiKey: 'from-a-file',
    rateLimit: { requests: 50, seconds: 1 },
    corsOrigins: ['https://a.example', 'http://localhost:3000'],
  });
});

test('every queue bound has a setting of its own', () => {
  const names = SETTING_NAMES.filter((name) => name.startsWith('DPP_QUEUE_'));
  expect(readSettings(Object.fromEntries(names.map((name, index) => [name, `${index + 1}`]))).queues).toEqual({
    requests: 1,
    requestBytes: 2 * 2 ** 20,
    quickWaitSeconds: 3,
    arrivingUploads: 4,
    pendingUploads: 5,
  });
});

test('every limit has a setting of its own', () => {
  const changed = SETTING_NAMES.filter((name) => name.startsWith('DPP_MAX_')).flatMap((name) => {
    const { limits } = readSettings({ [name]: '7' });
    return Object.keys(limits).filter((limit) => limits[limit] !== DEFAULT_LIMITS[limit]);
  });
  expect(changed.sort()).toEqual(Object.keys(DEFAULT_LIMITS).sort());
});

test('every setting is in the manual', () => {
  const pages = ['operations.md', 'deployment.md'].map((page) =>
    readFileSync(new URL(`../../docs/${page}`, import.meta.url), 'utf8'),
  );
  expect(SETTING_NAMES.filter((name) => !pages.join().includes(`\`${name}\``))).toEqual([]);
});

test.each([
  [{ PORT: '70000' }, 'PORT must be an integer from 0 to 65535.'],
  [{ DPP_CACHE_MB: '2GB' }, 'DPP_CACHE_MB must be an integer of at least 1.'],
  [{ DPP_KERNELS: 'gpu' }, 'DPP_KERNELS must be one of auto, native, wasm.'],
  [{ DPP_WORKERS: '1.5' }, 'DPP_WORKERS must be an integer'],
  [{ DPP_STALL_SECONDS: '0' }, 'DPP_STALL_SECONDS must be a number of seconds'],
  [{ DPP_ALLOW_NO_KEY: 'maybe' }, 'DPP_ALLOW_NO_KEY must be true or false.'],
  [{ DPP_CORS_ORIGINS: 'https://a.example/' }, 'DPP_CORS_ORIGINS must be'],
  [{ DPP_API_KEY: 'two words' }, /^DPP_API_KEY must be printable ASCII without spaces\.$/],
  [{ DPP_API_KEY: 'same', DPP_READ_KEY: 'same' }, 'DPP_READ_KEY must differ from DPP_API_KEY.'],
  [{ DPP_APIKEY: 'secret' }, /^DPP_APIKEY is not a setting\. Did you mean DPP_API_KEY\?$/],
  [{ DPP_LOG_LEVEL: 'loud', PORT: 'x' }, /PORT must be.*\nDPP_LOG_LEVEL must be one of/],
])('%j is refused by name', (env, message) => {
  expect(() => readSettings(env)).toThrow(message);
});

test("Kubernetes' variables for a service named dpp are left alone", () => {
  expect(readSettings({ DPP_PORT: 'tcp://service:80', DPP_SERVICE_HOST: 'service' }).port).toBe(8080);
});

test.each(['0.0.0.0', '::', '192.0.2.1', '127.example'])('HOST %s needs a key, or leave to go without', (HOST) => {
  expect(() => readSettings({ HOST })).toThrow('Set DPP_API_KEY, or DPP_ALLOW_NO_KEY=true');
  expect(() => readSettings({ HOST, DPP_ALLOW_NO_KEY: 'false' })).toThrow('DPP_API_KEY');
  expect(readSettings({ HOST, DPP_API_KEY: 'k' }).host).toBe(HOST);
  expect(readSettings({ HOST, DPP_ALLOW_NO_KEY: 'true' }).host).toBe(HOST);
});

test.each(['localhost', '127.0.0.2', '::1'])('HOST %s needs no key', (HOST) => {
  expect(readSettings({ HOST }).host).toBe(HOST);
});
