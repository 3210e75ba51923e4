import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readSettings } from '../../src/cli/settings.js';
import { tempFolder } from '../datasets/support.js';

const DATABASE = { DPP_DATABASE_URL: 'postgres://127.0.0.1/dpp' };

test('without S3 the data folder is the shared volume, and with it the local one', () => {
  expect(readSettings({}).cluster).toBeUndefined();
  const env = { ...DATABASE, DPP_DATA_DIR: 'here' };
  expect(readSettings(env).cluster).toMatchObject({ shared: { volume: 'here' }, localDir: tmpdir(), role: 'both' });
  expect(readSettings({ ...env, DPP_S3_BUCKET: 'b', DPP_S3_PREFIX: 'p' }).cluster).toMatchObject({
    shared: { s3: { bucket: 'b', prefix: 'p/', forcePathStyle: false } },
    localDir: 'here',
  });
});

test.each([
  [{}, 'us-east-1'],
  [{ AWS_DEFAULT_REGION: 'eu-west-2' }, 'eu-west-2'],
  [{ AWS_REGION: 'eu-west-1', AWS_DEFAULT_REGION: 'eu-west-2' }, 'eu-west-1'],
  [{ AWS_REGION: 'eu-west-1', DPP_S3_REGION: 'auto' }, 'auto'],
  [{ AWS_REGION: 'eu-west-1', DPP_S3_ENDPOINT: 'https://s3.eu-west-1.amazonaws.com' }, 'eu-west-1'],
  [{ AWS_REGION: 'eu-west-1', DPP_S3_ENDPOINT: 'http://127.0.0.1:9000' }, 'us-east-1'],
])('with %j the region is %s', (env, region) => {
  expect(readSettings({ ...DATABASE, DPP_S3_BUCKET: 'b', ...env }).cluster.shared.s3.region).toBe(region);
});

test.each([
  [{ DPP_DATABASE_URL: 'mysql://user:secret@127.0.0.1' }, /^DPP_DATABASE_URL must be a URL(?!.*secret)/],
  [{ DPP_S3_BUCKET: 'b' }, /DPP_DATABASE_URL must be set/],
  [{ DPP_ROLE: 'serve' }, /DPP_ROLE is for a cluster/],
  [{ ...DATABASE, DPP_ROLE: 'worker' }, /DPP_ROLE must be one of both, serve, prepare/],
  [{ ...DATABASE, DPP_S3_REGION: 'eu-west-1' }, /DPP_S3_BUCKET must be set/],
  [{ ...DATABASE, DPP_S3_BUCKET: 'b', DPP_S3_ENDPOINT: 's3:7070' }, /DPP_S3_ENDPOINT must be an http/],
  [{ ...DATABASE, DPP_S3_BUCKET: 'b', DPP_S3_ACCESS_KEY_ID: 'id' }, /must be set together/],
])('%j is refused', (env, message) => {
  expect(() => readSettings(env)).toThrow(message);
});

test("a single process loads none of the cluster's packages", () => {
  const dist = new URL('../../dist/cli/', import.meta.url);
  const script = `
    import { createRequire } from 'node:module';
    import { openServer } from '${dist}serve.js';
    import { readSettings } from '${dist}settings.js';
    await (await openServer(readSettings({ DPP_LOG_LEVEL: 'silent' }))).close();
    console.log(Object.keys(createRequire('${dist}').cache).join(' '));`;
  const cwd = tempFolder();
  writeFileSync(join(cwd, 'script.mjs'), script);
  const loaded = execFileSync(process.execPath, ['script.mjs'], { cwd, encoding: 'utf8' });
  expect(loaded).toMatch(/node_modules\/fastify\//);
  expect(loaded.match(/node_modules\/(pg|pg-boss|@aws-sdk)\//)?.[0]).toBeUndefined();
});
