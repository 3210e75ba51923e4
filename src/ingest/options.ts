export const FORMATS = ['json', 'ndjson', 'npy'] as const;
export type Format = (typeof FORMATS)[number];

/** Settles what a file leaves ambiguous. Whatever is absent is detected. */
export interface ReadOptions {
  format?: Format;
  idField?: string;
  vectorField?: string;
  qualityField?: string;
}

/** How a file was read. */
export interface SourceDescription {
  format: Format;
  encoding?: string;
  idField?: string;
  vectorField?: string;
  qualityField?: string;
  metadataFields?: string[];
}
