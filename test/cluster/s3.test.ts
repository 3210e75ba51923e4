// Where S3 and its relatives differ, each played by a mock on loopback.
import { createHash, randomBytes } from 'node:crypto';
import { expect } from 'vitest';
import { putBlob, readBlob } from '../store/contract-support.js';
import { eventually, clusterTest as test, useClusters } from './support/cluster.js';

const newCluster = useClusters();
const MB = 2 ** 20;
const PART = /^PUT .*partNumber=/;

const refuse = (reply, status, code) =>
  reply.code(status).type('application/xml').send(`<Error><Code>${code}</Code><Message>No.</Message></Error>`);

test('blobs are removed although the store answers 404 for missing keys, and refuses many others', async () => {
  const cluster = await newCluster({ DPP_BLOB_GRACE_SECONDS: '0' });
  cluster.s3.intercept((request, reply) => {
    if (request.method !== 'DELETE') return;
    if (request.url.includes('missing')) return refuse(reply, 404, 'NoSuchKey');
    if (request.url.includes('locked')) return refuse(reply, 403, 'AccessDenied');
  });
  const store = await cluster.store();
  await putBlob(store, 'unused', 'bytes');
  await cluster.sql(`insert into dpp.blobs (key, remove_after)
    select kind || n, now() from unnest(array['locked', 'missing']) kind, generate_series(1, 20) n`);
  await store.blobs.discard('unused');
  await eventually(async () => {
    expect(await cluster.sql(`select key from dpp.blobs where key not like 'locked%'`)).toEqual([]);
  });
  expect((await cluster.s3.keys()).join()).not.toContain('unused');
  expect(await cluster.sql('select key from dpp.blobs')).toHaveLength(20);
});

test('blobs reach a bucket with Object Lock, in another region, behind a proxy that never sends 100 Continue', async () => {
  const cluster = await newCluster();
  const { s3 } = cluster;
  s3.server.on('checkContinue', (request, response) => s3.server.emit('request', request, response));
  s3.intercept((request, reply) => {
    if (!request.headers.authorization?.includes('/eu-west-1/')) {
      return refuse(reply.header('x-amz-bucket-region', 'eu-west-1'), 301, 'PermanentRedirect');
    }
    if (request.method !== 'PUT') return;
    const digest = createHash('md5').update(request.body).digest('base64');
    if (request.headers['content-md5'] !== digest) return refuse(reply, 400, 'InvalidRequest');
  });
  const [writer, reader] = [await cluster.store(), await cluster.store()];
  for (const size of [3 * MB, 9 * MB]) {
    const bytes = randomBytes(size);
    await putBlob(writer, `blob-${size}`, bytes);
    expect((await readBlob(reader, `blob-${size}`)).equals(bytes)).toBe(true);
  }
});

test('a versioned bucket, which keeps removed blobs, gets a warning', async () => {
  const cluster = await newCluster({ DPP_BLOB_GRACE_SECONDS: '0' });
  cluster.s3.intercept((request, reply) => {
    if (request.method === 'DELETE') return reply.code(204).header('x-amz-delete-marker', 'true').send();
  });
  const replica = await cluster.replica();
  await cluster.sql(`insert into dpp.blobs (key, remove_after) values ('a', now()), ('b', now())`);
  await eventually(async () => expect(await cluster.sql('select key from dpp.blobs')).toEqual([]));
  await replica.printed(/the bucket is versioned/);
  expect(replica.output().match(/the bucket is versioned/g)).toHaveLength(1);
});

test('an interruption breaks off uploads and downloads, and has the parts dropped', async () => {
  const cluster = await newCluster();
  const [store, other] = [await cluster.store(), await cluster.store()];
  await putBlob(other, 'stored', 'bytes');
  cluster.s3.hold(/^(PUT .*partNumber=|GET .*stored)/);
  const transfers = Promise.allSettled([putBlob(store, 'large', randomBytes(9 * MB)), readBlob(store, 'stored')]);
  await eventually(() => expect(cluster.s3.requests.filter((line) => PART.test(line))).toHaveLength(2));
  store.blobs.interrupt();
  for (const { reason } of await transfers) expect(reason.message).toContain('shutting down');
  expect(cluster.s3.requests.filter((line) => PART.test(line))).toHaveLength(2);
  expect(cluster.s3.requests.at(-1)).toMatch(/^DELETE .*large.*uploadId=/);
});

test('a shutdown does not wait for the bucket, and commits no upload whose client it cut off', async () => {
  const cluster = await newCluster({ DPP_DRAIN_SECONDS: '0.2' });
  const replica = await cluster.replica();
  const parts = cluster.s3.hold(PART);
  const metadata = { text: 'x'.repeat(30_000) };
  const items = Array.from({ length: 300 }, (_, i) => ({ vector: [i, 1], metadata }));
  const answer = replica.put('large', items).then(
    ({ status }) => status,
    () => 'cut off',
  );
  await parts.caught;
  replica.child.kill('SIGTERM');
  expect(await replica.exitCode).toBe(0);
  expect([503, 'cut off']).toContain(await answer);
  // A part that had timed out instead would have been sent again.
  const sent = cluster.s3.requests.filter((line) => PART.test(line));
  expect(sent).toEqual([...new Set(sent)]);
  expect(cluster.s3.requests).toContainEqual(expect.stringMatching(/^DELETE .*uploadId=/));
  expect(await cluster.sql('select name from dpp.datasets')).toEqual([]);
});
