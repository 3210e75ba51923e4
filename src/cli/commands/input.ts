import { open } from 'node:fs/promises';
import type { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { getSystemErrorMap } from 'node:util';
import { parseJson } from '../../ingest/json/parse.js';
import { UsageError } from '../usage-error.js';

/** Opens a file named on the command line, or standard input for "-". A pipe has no `bytes`. */
export async function openInput(path: string): Promise<{ stream: Readable; bytes?: number }> {
  if (path === '-') return { stream: process.stdin };
  const file = await open(path).catch((cause: NodeJS.ErrnoException) => {
    const reason = getSystemErrorMap().get(cause.errno ?? 0)?.[1] ?? cause.message;
    throw new UsageError(`Cannot read ${path}: ${reason}.`, { cause });
  });
  const stats = await file.stat();
  if (stats.isDirectory()) {
    await file.close();
    throw new UsageError(`Cannot read ${path}: it is a folder.`);
  }
  return { stream: file.createReadStream({ highWaterMark: 2 ** 20 }), bytes: stats.isFile() ? stats.size : undefined };
}

/** The server checks the shape. */
export function parseFlag<Value>(json: string, source: string): Value {
  try {
    // Long integers keep their digits, as they do in an upload.
    return parseJson(json) as Value;
  } catch (cause) {
    throw new UsageError(`${source} is not valid JSON: ${(cause as Error).message}.`, { cause });
  }
}

export async function readJson<Value>(path: string): Promise<Value> {
  return parseFlag(await text((await openInput(path)).stream), path);
}

/** For a flag that may be repeated. */
export const another = (value: string, earlier: string[] = []): string[] => [...earlier, value];
