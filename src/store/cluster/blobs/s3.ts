import { stat } from 'node:fs/promises';
import type { Readable } from 'node:stream';
import { DeleteObjectCommand, GetObjectCommand, NoSuchKey, paginateListObjectsV2, S3Client } from '@aws-sdk/client-s3';
import type { Log } from '../../log.js';
import type { S3Settings } from '../settings.js';
import type { Remote } from './remote.js';
import { uploadFile } from './s3-upload.js';

const LARGE_BYTES = 256 * 2 ** 20;

export function s3Remote(settings: S3Settings, clusterId: string, log: Log): Remote {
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
      // Some proxies never send `100 Continue`, and the SDK would wait for it beyond the socket's timeout.
      expectContinueHeader: false,
      // AWS_REGION is where this machine is, which need not be where the bucket is.
      followRegionRedirects: true,
      maxAttempts: 3,
      requestHandler: { connectionTimeout: 3000, socketTimeout },
    });
  const client = connect(5000);
  // A store may say nothing for a long time while it joins the parts of a large upload.
  const patient = connect(120_000);
  let warnedOfVersions = false;
  return {
    async upload(key, path, signal) {
      const { size } = await stat(path);
      await uploadFile(size > LARGE_BYTES ? patient : client, { Bucket, Key: Prefix + key }, { path, size }, signal);
    },
    async read(key, abortSignal) {
      try {
        return (await client.send(new GetObjectCommand({ Bucket, Key: Prefix + key }), { abortSignal }))
          .Body as Readable;
      } catch (error) {
        if (error instanceof NoSuchKey) return undefined;
        throw error;
      }
    },
    async remove(key, abortSignal) {
      const command = new DeleteObjectCommand({ Bucket, Key: Prefix + key });
      const answer = await client.send(command, { abortSignal }).catch((error) => {
        // S3 answers 204 for a missing key, but Google Cloud Storage and some others answer 404.
        if (error.$metadata?.httpStatusCode !== 404 || error.name === 'NoSuchBucket') throw error;
      });
      if (!answer?.DeleteMarker || warnedOfVersions) return;
      warnedOfVersions = true;
      log.warn({}, 'the bucket is versioned, so removed blobs stay until a lifecycle rule expires noncurrent versions');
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
