import { DppError } from '../errors.js';
import type { Limits } from '../limits.js';
import type { Input } from './input.js';
import type { ReadOptions, SourceDescription } from './options.js';
import type { ItemSink } from './sink.js';

export interface ReadContext {
  input: Input;
  options: ReadOptions;
  limits: Limits;
  sink: ItemSink;
}

/** Puts every item of one format into the sink, and says how it read them. */
export type Reader = (context: ReadContext) => SourceDescription | Promise<SourceDescription>;

export function invalidFile(detail: string): DppError {
  return new DppError('invalid_file', detail);
}

/** The most text that one item within the limits can take, however it is indented and escaped. */
export function largestRecord(limits: Limits): number {
  return 128 * limits.dimensions + 8 * (limits.metadataBytes + limits.idBytes) + 2 ** 16;
}
