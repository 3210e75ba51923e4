// What a record keeps of the file that a dataset came from.

/** `txt` is numbers between spaces, as `numpy.savetxt` writes them. */
export const FORMATS = ['json', 'ndjson', 'npy', 'csv', 'tsv', 'txt', 'word2vec', 'glove', 'parquet'] as const;
export type Format = (typeof FORMATS)[number];

export const DECIMAL_MARKS = ['point', 'comma'] as const;
export type DecimalMark = (typeof DECIMAL_MARKS)[number];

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
