/** `txt` is numbers between spaces, as `numpy.savetxt` writes them. */
export const FORMATS = ['json', 'ndjson', 'npy', 'csv', 'tsv', 'txt', 'word2vec', 'glove', 'parquet'] as const;
export type Format = (typeof FORMATS)[number];

export const DECIMAL_MARKS = ['point', 'comma'] as const;
export type DecimalMark = (typeof DECIMAL_MARKS)[number];

/** Settles what a file leaves ambiguous. Whatever is absent is detected. */
export interface ReadOptions {
  format?: Format;
  idField?: string;
  /** One field, or the fields that are the dimensions: `x,y,z`, `dim_*` or `first..last`. */
  vectorField?: string;
  qualityField?: string;
  /** One character, or `tab`, `space`, `comma`, `semicolon` or `pipe`. */
  delimiter?: string;
  encoding?: string;
  /** Whether a table's first row names its columns. */
  header?: boolean;
  decimal?: DecimalMark;
}

/** How a file was read. */
export interface SourceDescription {
  format: Format;
  compression?: 'gzip';
  encoding?: string;
  delimiter?: string;
  decimal?: DecimalMark;
  header?: boolean;
  idField?: string;
  vectorField?: string;
  qualityField?: string;
  metadataFields?: string[];
}
