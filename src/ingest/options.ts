import type { DecimalMark, Format } from '../store/source.js';

export { DECIMAL_MARKS, type DecimalMark, FORMATS, type Format, type SourceDescription } from '../store/source.js';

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
