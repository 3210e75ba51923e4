// A form's two files: the vectors, and their ids and metadata in the same order.
import { DppError } from '../../errors.js';
import type { Input } from '../input.js';
import { readNpyHeader } from '../matrix/npy-header.js';
import type { Format, ReadOptions, SourceDescription } from '../options.js';
import { type Reading, readFile } from '../read.js';
import { invalidFile } from '../reader.js';
import { type Unpacked, unpack, type Workspace } from '../unpack.js';
import { openLabels } from './file.js';
import type { Label } from './label.js';

const MATRICES: Format[] = ['npz', 'safetensors', 'fvecs', 'bvecs', 'fbin', 'u8bin', 'i8bin', 'word2vec-binary'];

/** The vectors and then the labels. The options that say how to read a file are those of the vectors. */
export async function unpackPair(
  first: Input,
  second: Input,
  options: ReadOptions,
  workspace: Workspace,
): Promise<Unpacked[]> {
  const { encoding } = options;
  const files = [
    await unpack(first, options, workspace),
    await unpack(second, { encoding }, workspace).catch(inSecondFile),
  ];
  return isMatrix(files[1]) && !isMatrix(files[0]) ? files.reverse() : files;
}

function isMatrix({ format, input }: Unpacked): boolean {
  if (format === 'npy') return readNpyHeader(input).shape[1] > 1;
  if (format) return MATRICES.includes(format);
  return /^\s*([-+]?\d*\.\d+(e[-+]?\d+)?[\t ,;]){2}/i.test(input.peek(0, 256).toString());
}

export async function readPair(vectors: Unpacked, labels: Unpacked, reading: Reading): Promise<SourceDescription> {
  const { sink } = reading;
  const { idField, qualityField, ...options } = reading.options;
  for (const warning of labels.warnings) sink.warn(warning);
  const context = { ...reading, input: labels.input.preview(), holds: labels.holds, entries: labels.entries ?? [] };
  const own = { idField, qualityField, decimal: labels.format ? undefined : options.decimal };
  const file = await openLabels(labels.format, { ...context, options: own }).catch(inSecondFile);
  let count = 0;
  const next = (): Label | undefined => {
    try {
      const { done, value } = file.labels.next();
      count += Number(!done);
      return done ? undefined : value;
    } catch (error) {
      return inSecondFile(error);
    }
  };
  const mismatch = (vectors: string): Error =>
    invalidFile(
      `The second file has ${count} rows of ids or metadata, but there are ${vectors} vectors.${file.advice ?? ''}`,
    );

  const nextOrRefuse = (): Label => {
    const label = next();
    if (label) return label;
    throw mismatch(sink.declaredCount > count ? `${sink.declaredCount}` : 'more');
  };
  const source = await sink.withLabels(nextOrRefuse, () => readFile(vectors, { ...reading, options }));
  while (next());
  if (count !== sink.count) throw mismatch(`${sink.count}`);
  const described = file.describe();
  return {
    ...source,
    idField: described.idField ?? source.idField,
    qualityField: described.qualityField ?? source.qualityField,
    metadataFields: [...new Set([...(source.metadataFields ?? []), ...(described.metadataFields ?? [])])],
  };
}

function inSecondFile(error: unknown): never {
  throw error instanceof DppError ? new DppError(error.code, `In the second file: ${error.message}`) : error;
}
