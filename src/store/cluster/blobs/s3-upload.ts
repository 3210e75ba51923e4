import { createHash, getFips } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { AbortMultipartUploadCommand, type PutObjectCommand, type S3Client } from '@aws-sdk/client-s3';
import { Upload } from '@aws-sdk/lib-storage';
import { CHUNK_BYTES } from './checksum.js';

const PART_BYTES = 8 * 2 ** 20;
/** S3's limit for one upload. */
const MOST_PARTS = 10_000;
/** How long the store may take to drop the parts of an upload that was broken off. */
const CLEAN_UP_MS = 2000;

/** Stores a file, in parts if it is large. When it fails or is aborted, it first asks the store to drop the parts. */
export async function uploadFile(
  client: S3Client,
  target: { Bucket: string; Key: string },
  { path, size }: { path: string; size: number },
  signal?: AbortSignal,
): Promise<void> {
  // `Upload.abort()` neither ends the requests in flight nor waits for the clean-up, so each request gets the signal.
  async function send(command: PutObjectCommand): Promise<unknown> {
    const { input } = command;
    // A bucket with Object Lock refuses a body without a checksum. MD5 is the one that every store knows.
    if (input.Body instanceof Uint8Array && !getFips()) input.ContentMD5 = await md5(input.Body);
    const abortSignal = command instanceof AbortMultipartUploadCommand ? AbortSignal.timeout(CLEAN_UP_MS) : signal;
    return client.send(command, { abortSignal });
  }
  const Body = createReadStream(path, { highWaterMark: CHUNK_BYTES });
  const upload = new Upload({
    client: { config: client.config, send } as unknown as S3Client,
    partSize: Math.max(PART_BYTES, Math.ceil(size / MOST_PARTS)),
    params: { ...target, Body },
  });
  await upload.done().finally(() => Body.destroy());
}

async function md5(bytes: Uint8Array): Promise<string> {
  const hash = createHash('md5');
  for (let done = 0; done < bytes.length; done += CHUNK_BYTES) {
    hash.update(bytes.subarray(done, done + CHUNK_BYTES));
    await nextTurn();
  }
  return hash.digest('base64');
}
