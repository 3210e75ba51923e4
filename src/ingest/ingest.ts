import { closeSync, openSync } from 'node:fs';
import { DppError } from '../errors.js';
import { ItemsWriter } from '../store/items/writer.js';
import { splitPair } from './containers/pair.js';
import { Copies } from './copies.js';
import { Input } from './input.js';
import { readPair, unpackPair } from './labels/pair.js';
import type { ReadOptions, SourceDescription } from './options.js';
import { Progress } from './progress.js';
import { type Reading, readFile } from './read.js';
import { invalidFile } from './reader.js';
import { ItemSink, type SinkRules, WrongGuess } from './sink.js';
import { type Unpacked, unpack, type Workspace } from './unpack.js';

export interface IngestJob extends SinkRules {
  /** The path of the file as it was sent. */
  upload: string;
  /** The path of the items file to write. */
  destination: string;
  options: ReadOptions;
  /** Called often. It may throw to cancel. */
  onProgress?: (fraction: number) => void;
}

export interface IngestResult {
  count: number;
  dimensions: number;
  source: SourceDescription;
  warnings: string[];
}

/** Turns an upload into a durable items file, or leaves nothing behind. It blocks, so it belongs in a worker. */
export async function ingestFile(job: IngestJob): Promise<IngestResult> {
  const largest = job.limits.uploadBytes;
  const fd = openSync(job.upload, 'r');
  const workspace = { copies: new Copies(job.destination, largest), progress: new Progress(job.onProgress), largest };
  try {
    const upload = new Input(fd);
    if (upload.size > largest)
      throw new DppError('too_large', `The file has ${upload.size} bytes, and the limit is ${largest}.`);
    const [first, second] = splitPair(upload);
    const files = second
      ? await unpackPair(first, second, job.options, workspace)
      : [await unpack(first, job.options, workspace)];
    return await writeItems(files, job, workspace).catch((error) => {
      if (error instanceof WrongGuess) return writeItems(files, job, workspace, error);
      throw error;
    });
  } finally {
    workspace.copies.close();
    closeSync(fd);
  }
}

async function writeItems(
  [vectors, labels]: Unpacked[],
  job: IngestJob,
  workspace: Workspace,
  retracted?: WrongGuess,
): Promise<IngestResult> {
  const { options, limits, destination } = job;
  const writer = new ItemsWriter(destination);
  try {
    const sink = new ItemSink(writer, job);
    if (retracted) sink.warn(retracted.message);
    const reading: Reading = { ...workspace, beside: destination, options, limits, sink, guessIds: !retracted };
    const source = labels ? await readPair(vectors, labels, reading) : await readFile(vectors, reading);
    if (sink.count === 0) throw invalidFile('The file holds no items.');
    const report = workspace.progress.pass(1);
    report(1);
    writer.finish(sink.dimensions, () => report(1));
    const warnings = sink.warnings(options.vectorField === undefined ? source : undefined);
    return { count: sink.count, dimensions: sink.dimensions, source, warnings };
  } catch (error) {
    writer.discard();
    throw error;
  }
}
