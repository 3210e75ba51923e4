import type { ArchiveContext } from './containers/archive.js';
import type { Format, SourceDescription } from './options.js';
import { binReader, readVecs } from './readers/ann.js';
import { readJson } from './readers/json.js';
import { readNdjson } from './readers/ndjson.js';
import { readNpy } from './readers/npy.js';
import { readNpz } from './readers/npz.js';
import { readSafetensors } from './readers/safetensors.js';
import { readTable } from './readers/table.js';
import { readGlove, readWord2vec } from './readers/word-vectors.js';
import { readBinaryWord2vec } from './readers/word2vec-binary.js';

export const READERS: Record<Format, (context: ArchiveContext) => SourceDescription | Promise<SourceDescription>> = {
  json: readJson,
  ndjson: readNdjson,
  csv: readTable,
  tsv: readTable,
  txt: readTable,
  word2vec: readWord2vec,
  glove: readGlove,
  npy: readNpy,
  npz: readNpz,
  safetensors: readSafetensors,
  fvecs: (context) => readVecs(context, 'fvecs'),
  bvecs: (context) => readVecs(context, 'bvecs'),
  fbin: binReader('fbin', '<f4'),
  u8bin: binReader('u8bin', '|u1'),
  i8bin: binReader('i8bin', '|i1'),
  'word2vec-binary': readBinaryWord2vec,
  // These load libraries, which every worker would otherwise pay for.
  parquet: async (context) => (await import('./readers/parquet.js')).readParquet(context),
  arrow: async (context) => (await import('./readers/arrow.js')).readArrow(context),
  xlsx: async (context) => (await import('./readers/xlsx.js')).readXlsx(context),
};
