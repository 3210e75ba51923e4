import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import type { Readable } from 'node:stream';
import { DeleteObjectCommand, GetObjectCommand, NoSuchKey, paginateListObjectsV2, S3Client } from '@aws-sdk/client-s3';
import { Upload } from '@aws-sdk/lib-storage';
import type { S3Settings } from '../settings.js';
import { CHUNK_BYTES } from './checksum.js';
import type { Remote } from './remote.js';

const PART_BYTES = 8 * 2 ** 20;
/** S3's limit for one upload. */
const MOST_PARTS = 10_000;
const LARGE_BYTES = 256 * 2 ** 20;

export function s3Remote(settings: S3Settings, clusterId: string): Remote {
  const { bucket: Bucket, prefix, ...connection } = settings;
  const Prefix = `${prefix}${clusterId}/`;
  const connect = (socketTimeout: number): S3Client =>
    new S3Client({
      ...connection,
      // The `auto` mode, which the environment could choose, asks the machine's metadata service where it is.
      defaultsMode: 'standard',
      // Not every S3-compatible store accepts the SDK's own checksums, and the ledger has one for each blob.
      requestChecksumCalculation: 'WHEN_REQUIRED',
      responseChecksumValidation: 'WHEN_REQUIRED',
      maxAttempts: 3,
      requestHandler: { connectionTimeout: 3000, socketTimeout },
    });
  const client = connect(5000);
  // A store may say nothing for a long time while it joins the parts of a large upload.
  const patient = connect(120_000);
  return {
    async upload(key, path) {
      const { size } = await stat(path);
      const partSize = Math.max(PART_BYTES, Math.ceil(size / MOST_PARTS));
      const Body = createReadStream(path, { highWaterMark: CHUNK_BYTES });
      const upload = new Upload({
        client: size > LARGE_BYTES ? patient : client,
        partSize,
        params: { Bucket, Key: Prefix + key, Body },
      });
      await upload.done().finally(() => Body.destroy());
    },
    async read(key) {
      try {
        return (await client.send(new GetObjectCommand({ Bucket, Key: Prefix + key }))).Body as Readable;
      } catch (error) {
        if (error instanceof NoSuchKey) return undefined;
        throw error;
      }
    },
    async remove(key) {
      await client.send(new DeleteObjectCommand({ Bucket, Key: Prefix + key }));
    },
    async *list() {
      for await (const { Contents = [] } of paginateListObjectsV2({ client }, { Bucket, Prefix })) {
        yield Contents.flatMap(({ Key }) => Key?.slice(Prefix.length) || []);
      }
    },
    close() {
      client.destroy();
      patient.destroy();
    },
  };
}
