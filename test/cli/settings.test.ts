import { expect, test } from 'vitest';
import { readSettings } from '../../src/cli/settings.js';

test('the defaults serve on loopback, and an empty variable is unset', () => {
  expect(readSettings({ HOST: '', PORT: ' ' })).toMatchObject({ host: '127.0.0.1', port: 8080, dataDir: 'data' });
});

test('settings are read in their units', () => {
  const settings = readSettings({ PORT: '0', DPP_CACHE_MB: '3', DPP_WORKERS: '2', DPP_DATA_DIR: 'here' });
  expect(settings).toMatchObject({ port: 0, cacheBytes: 3 * 2 ** 20, workers: 2, dataDir: 'here' });
});

test.each([
  [{ PORT: '70000' }, 'PORT must be an integer from 0 to 65535.'],
  [{ DPP_CACHE_MB: '2GB' }, 'DPP_CACHE_MB must be an integer of at least 1.'],
  [{ DPP_WORKERS: '1.5' }, 'DPP_WORKERS must be an integer'],
  [{ DPP_LOG_LEVEL: 'loud', PORT: 'x' }, /PORT must be.*\nDPP_LOG_LEVEL must be one of/],
])('%j is refused by name', (env, message) => {
  expect(() => readSettings(env)).toThrow(message);
});
