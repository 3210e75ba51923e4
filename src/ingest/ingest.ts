import { closeSync, openSync } from 'node:fs';
import { DppError } from '../errors.js';
import { ItemsWriter } from '../store/items/writer.js';
import { Copies } from './copies.js';
import { detectTextFormat } from './detect.js';
import { gunzip, isGzip } from './gzip.js';
import { Input } from './input.js';
import type { Format, ReadOptions, SourceDescription } from './options.js';
import { Progress } from './progress.js';
import { invalidFile, type Reader } from './reader.js';
import { readJson } from './readers/json.js';
import { readNdjson } from './readers/ndjson.js';
import { readNpy } from './readers/npy.js';
import { readTable } from './readers/table.js';
import { readGlove, readWord2vec } from './readers/word-vectors.js';
import { binaryFormat } from './signatures.js';
import { ItemSink, type SinkRules, WrongGuess } from './sink.js';
import { toUtf8 } from './text/encoding.js';

const READERS: Record<Format, Reader> = {
  json: readJson,
  ndjson: readNdjson,
  npy: readNpy,
  csv: readTable,
  tsv: readTable,
  txt: readTable,
  word2vec: readWord2vec,
  glove: readGlove,
  // Its decoders compile WebAssembly as they load, which every worker would otherwise pay for.
  parquet: async (context) => (await import('./readers/parquet.js')).readParquet(context),
};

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

/** An upload without its compression and, if it is text, in UTF-8. */
interface Unpacked extends Pick<SourceDescription, 'compression' | 'encoding'> {
  input: Input;
  format?: Format;
  warning?: string;
}

/** Turns an upload into a durable items file, or leaves nothing behind. It blocks, so it belongs in a worker. */
export async function ingestFile(job: IngestJob): Promise<IngestResult> {
  const fd = openSync(job.upload, 'r');
  const copies = new Copies(job.destination, job.limits.uploadBytes);
  const progress = new Progress(job.onProgress);
  try {
    const file = await unpack(new Input(fd), job, copies, progress);
    return await writeItems(file, job, progress).catch((error) => {
      if (error instanceof WrongGuess) return writeItems(file, job, progress, error);
      throw error;
    });
  } finally {
    copies.close();
    closeSync(fd);
  }
}

async function unpack(
  upload: Input,
  { options, limits }: IngestJob,
  copies: Copies,
  progress: Progress,
): Promise<Unpacked> {
  if (upload.size > limits.uploadBytes) {
    throw new DppError('too_large', `The file has ${upload.size} bytes, and the limit is ${limits.uploadBytes}.`);
  }
  const compression = isGzip(upload) ? 'gzip' : undefined;
  const input = compression ? await copies.make(gunzip(upload.reporting(progress.pass(0.3)))) : upload;
  if (input.size === 0) throw invalidFile('The file is empty.');
  const detected = binaryFormat(input);
  const format = options.format ?? detected;
  if (detected && format !== detected) throw invalidFile(`The file is ${detected}, but \`format\` says ${format}.`);
  if (format === 'npy' || format === 'parquet') return { input, format, compression };
  return { ...(await toUtf8(input, options.encoding, copies, progress)), format, compression };
}

async function writeItems(
  file: Unpacked,
  job: IngestJob,
  progress: Progress,
  retracted?: WrongGuess,
): Promise<IngestResult> {
  const { options, limits } = job;
  const writer = new ItemsWriter(job.destination);
  try {
    const sink = new ItemSink(writer, job);
    for (const warning of [file.warning, retracted?.message]) if (warning) sink.warn(warning);
    const report = progress.pass(1);
    const context = { input: file.input.reporting(report), options, limits, sink, guessIds: !retracted };
    const read = await READERS[file.format ?? detectTextFormat(context)](context);
    if (sink.count === 0) throw invalidFile('The file holds no items.');
    report(1);
    writer.finish(sink.dimensions, () => report(1));
    const source = { ...read, compression: file.compression, encoding: file.encoding };
    return { count: sink.count, dimensions: sink.dimensions, source, warnings: sink.warnings() };
  } catch (error) {
    writer.discard();
    throw error;
  }
}
