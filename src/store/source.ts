// What a record keeps of the file that a dataset came from.

/** `txt` is numbers between spaces, as `numpy.savetxt` writes them. */
export const FORMATS = [
  'json',
  'ndjson',
  'npy',
  'csv',
  'tsv',
  'txt',
  'word2vec',
  'glove',
  'parquet',
  'npz',
  'arrow',
  'safetensors',
  'fvecs',
  'bvecs',
  'fbin',
  'u8bin',
  'i8bin',
  'word2vec-binary',
  'xlsx',
] as const;
export type Format = (typeof FORMATS)[number];

export const COMPRESSIONS = ['gzip', 'zstd', 'zip'] as const;
export type Compression = (typeof COMPRESSIONS)[number];

export const DECIMAL_MARKS = ['point', 'comma'] as const;
export type DecimalMark = (typeof DECIMAL_MARKS)[number];

/** How a file was read. */
export interface SourceDescription {
  format: Format;
  compression?: Compression;
  encoding?: string;
  delimiter?: string;
  decimal?: DecimalMark;
  header?: boolean;
  idField?: string;
  vectorField?: string;
  qualityField?: string;
  metadataFields?: string[];
}
