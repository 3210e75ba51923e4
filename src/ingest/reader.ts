import { DppError } from '../errors.js';
import type { Limits } from '../limits.js';
import type { Input } from './input.js';
import type { ReadOptions, SourceDescription } from './options.js';
import type { ItemSink } from './sink.js';

export interface Specials {
  quote: boolean;
  backslash: boolean;
}

export interface ReadContext {
  input: Input;
  options: ReadOptions;
  limits: Limits;
  sink: ItemSink;
  /** Whether a field that only may be the id is tried as one. */
  guessIds: boolean;
  /** Whether a text may hold these characters anywhere. Without them, it has one way to be split into cells. */
  holds?: Specials;
}

/** Puts every item of one format into the sink, and says how it read them. */
export type Reader = (context: ReadContext) => SourceDescription | Promise<SourceDescription>;

export function invalidFile(detail: string): DppError {
  return new DppError('invalid_file', detail);
}

/** A file that is sound, and empty. */
export class NoItems extends DppError {
  constructor(detail: string) {
    super('invalid_file', detail);
  }
}

export function ambiguousFile(detail: string): DppError {
  return new DppError('ambiguous_file', detail);
}

export function refuseFieldOptions(options: ReadOptions, file: string): void {
  for (const option of ['idField', 'vectorField', 'qualityField'] as const) {
    if (options[option] !== undefined) throw invalidFile(`${file} has no named fields. Leave out \`${option}\`.`);
  }
}

/** The most text that one item within the limits can take, however it is indented and escaped. */
export function largestRecord(limits: Limits): number {
  return 128 * limits.dimensions + 8 * (limits.metadataBytes + limits.idBytes) + 2 ** 16;
}
