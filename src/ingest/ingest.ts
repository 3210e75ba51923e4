import { closeSync, openSync } from 'node:fs';
import { DppError } from '../errors.js';
import type { Limits } from '../limits.js';
import { ItemsWriter } from '../store/items/writer.js';
import { detectFormat } from './detect.js';
import { Input } from './input.js';
import type { Format, ReadOptions, SourceDescription } from './options.js';
import { invalidFile, type Reader } from './reader.js';
import { readJson } from './readers/json.js';
import { readNdjson } from './readers/ndjson.js';
import { readNpy } from './readers/npy.js';
import { ItemSink } from './sink.js';

const READERS: Record<Format, Reader> = { json: readJson, ndjson: readNdjson, npy: readNpy };

export interface IngestJob {
  /** The path of the file as it was sent. */
  upload: string;
  /** The path of the items file to write. */
  destination: string;
  options: ReadOptions;
  limits: Limits;
  refuseZeroVectors: boolean;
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
  const { options, limits, onProgress = () => {} } = job;
  const fd = openSync(job.upload, 'r');
  let writer: ItemsWriter | undefined;
  try {
    const input = new Input(fd, onProgress);
    if (input.size > limits.uploadBytes) {
      throw new DppError('too_large', `The file has ${input.size} bytes, and the limit is ${limits.uploadBytes}.`);
    }
    writer = new ItemsWriter(job.destination);
    const sink = new ItemSink(writer, limits, job.refuseZeroVectors);
    const context = { input, options, limits, sink };
    const format = options.format ?? detectFormat({ ...context, input: new Input(fd, () => onProgress(0)) });
    const source = await READERS[format](context);
    if (sink.count === 0) throw invalidFile('The file holds no items.');
    onProgress(1);
    writer.finish(sink.dimensions, () => onProgress(1));
    return { count: sink.count, dimensions: sink.dimensions, source, warnings: sink.warnings() };
  } catch (error) {
    writer?.discard();
    throw error;
  } finally {
    closeSync(fd);
  }
}
