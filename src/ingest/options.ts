import type { DecimalMark, Format } from '../store/source.js';

export {
  COMPRESSIONS,
  type Compression,
  DECIMAL_MARKS,
  type DecimalMark,
  FORMATS,
  type Format,
  type SourceDescription,
} from '../store/source.js';

/**
 * How a table protects its delimiter: in quotes, where a quote is `doubled` (RFC 4180) or follows a `backslash` (Spark,
 * R's write.table); not at all (`none`); or by the escapes of PostgreSQL's COPY in text format.
 */
export const QUOTINGS = ['doubled', 'backslash', 'none', 'postgres'] as const;
export type Quoting = (typeof QUOTINGS)[number];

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
  quotes?: Quoting;
  /** The name of a workbook's sheet. */
  sheet?: string;
}
