import { DppError } from '../errors.js';
import type { Limits } from '../limits.js';
import type { ItemsWriter } from '../store/items/writer.js';
import { Fingerprints } from './duplicates.js';
import {
  asVector,
  checkDimensions,
  checkId,
  checkMetadata,
  checkQuality,
  checkVector,
  ItemFault,
  show,
} from './validate.js';

/** An item as a reader found it, not yet checked. */
export interface RawItem {
  /** Called once the id is known, so that a fault in reading it names the item. */
  vector: () => unknown;
  id?: unknown;
  /** The field that the id came from, if that it holds ids is only a guess. */
  guessedIdField?: string;
  quality?: unknown;
  metadata?: unknown;
}

/** A field was taken for ids and is not fit to be. The file must be read again; the message is a warning for then. */
export class WrongGuess extends Error {
  constructor(field: string) {
    super(
      `The field ${show(field || '(index)')} does not name each item once, so the items are numbered from 0. ` +
        '`idField` chooses a field for the ids.',
    );
  }
}

const MOST_WARNINGS = 20;

/** Where every reader puts its items: validates them and writes them out. */
export class ItemSink {
  /** For messages, where a file has columns and no lines. */
  vectorColumn: string | undefined;
  private fingerprints = new Fingerprints(0);
  private vector = new Float32Array(0);
  private withoutId = 0;
  private readonly noted = new Set<string>();

  constructor(
    private readonly writer: ItemsWriter,
    private readonly limits: Limits,
    private readonly refuseZeroVectors: boolean,
  ) {}

  get count(): number {
    return this.writer.count;
  }

  get dimensions(): number {
    return this.vector.length;
  }

  /** For formats that state their shape: refuses a file that is too large before any of it is read. */
  expect(count: number, dimensions?: number): void {
    if (count > this.limits.items) {
      throw new DppError('too_large', `The file holds ${count} items, and the limit is ${this.limits.items}.`);
    }
    try {
      if (dimensions !== undefined) this.setDimensions(dimensions);
    } catch (error) {
      throw error instanceof ItemFault ? error.about('Each item', 'invalid_file') : error;
    }
  }

  add(item: RawItem, line?: number): void {
    this.checkRoom(1);
    let id: string | undefined;
    try {
      id = this.idOf(item);
      const vector = item.vector();
      if (this.dimensions === 0) this.setDimensions(asVector(vector).length);
      const fingerprint = this.takeVector(vector);
      const metadata = checkMetadata(item.metadata, this.limits);
      const earlier = this.writer.add(this.vector, id, checkQuality(item.quality), metadata);
      if (earlier >= 0 && item.guessedIdField !== undefined) throw new WrongGuess(item.guessedIdField);
      if (earlier >= 0) throw new ItemFault(`repeats the id of item ${earlier}. Ids must be unique.`);
      this.fingerprints.remember(fingerprint);
    } catch (error) {
      throw this.locate(error, line, id);
    }
  }

  /** Adds whole rows of bare vectors, whose dimensions `expect` has stated. */
  addRows(values: Float32Array): void {
    const { dimensions, fingerprints } = this;
    const rows = values.length / dimensions;
    this.checkRoom(rows);
    for (let row = 0, at = 0; row < rows; row++, at += dimensions) {
      const fingerprint = fingerprints.of(values, at);
      fingerprints.remember(fingerprint);
      if (this.provesValid(fingerprint)) continue;
      try {
        checkVector(values.subarray(at, at + dimensions), this.vector, this.refuseZeroVectors);
      } catch (error) {
        throw (error as ItemFault).about(`Item ${this.count + row}`, 'invalid_file');
      }
    }
    this.writer.addRows(values, rows);
    this.withoutId += rows;
  }

  /** Turns a fault of the item that comes next into an error that names it. Other errors are returned as they are. */
  locate(error: unknown, line?: number, id?: string): unknown {
    if (!(error instanceof ItemFault)) return error;
    const details = [
      id !== undefined && `id ${show(id)}`,
      line !== undefined && `line ${line}`,
      this.vectorColumn !== undefined && `vectors in the column ${show(this.vectorColumn)}`,
    ].filter(Boolean);
    return error.about(`Item ${this.count}${details.length > 0 ? ` (${details.join(', ')})` : ''}`, 'invalid_file');
  }

  warn(warning: string): void {
    if (this.noted.size < MOST_WARNINGS) this.noted.add(warning);
  }

  warnings(): string[] {
    const warnings = [...this.noted];
    if (this.withoutId > 0 && this.withoutId < this.count) {
      warnings.push(`${this.withoutId} of ${this.count} items have no id, and are named by their position from 0.`);
    }
    const duplicates = this.fingerprints.warning(this.count);
    return duplicates ? [...warnings, duplicates] : warnings;
  }

  /** Checks a vector into `this.vector`, and returns its fingerprint. Parsed numbers need no check one by one. */
  private takeVector(vector: unknown): number {
    if (vector instanceof Float64Array && vector.length === this.dimensions) {
      this.vector.set(vector);
      const fingerprint = this.fingerprints.of(this.vector, 0);
      if (this.provesValid(fingerprint)) return fingerprint;
    }
    checkVector(vector, this.vector, this.refuseZeroVectors);
    return this.fingerprints.of(this.vector, 0);
  }

  private provesValid(fingerprint: number): boolean {
    return Number.isFinite(fingerprint) && !(this.refuseZeroVectors && fingerprint === 0);
  }

  private idOf({ id, guessedIdField }: RawItem): string | undefined {
    if (id === undefined && guessedIdField === undefined) {
      this.withoutId++;
      return undefined;
    }
    try {
      return checkId(id, this.limits);
    } catch (error) {
      throw guessedIdField === undefined ? error : new WrongGuess(guessedIdField);
    }
  }

  private setDimensions(dimensions: number): void {
    checkDimensions(dimensions, this.limits);
    this.vector = new Float32Array(dimensions);
    this.fingerprints = new Fingerprints(dimensions);
  }

  private checkRoom(rows: number): void {
    if (this.count + rows > this.limits.items) {
      throw new DppError('too_large', `The file holds more than the limit of ${this.limits.items} items.`);
    }
  }
}
