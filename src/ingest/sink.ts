import { DppError } from '../errors.js';
import type { Limits } from '../limits.js';
import type { ItemsWriter } from '../store/items/writer.js';
import { Fingerprints } from './doubts/duplicates.js';
import { Warnings } from './doubts/warnings.js';
import { type Label, merged } from './labels/label.js';
import { checkShape, checkWidth, type ShapeRules, tooManyItems } from './shape.js';
import { asVector, checkId, checkMetadata, checkQuality, checkVector, ItemFault, show } from './validate.js';

/** An item as a reader found it, not yet checked. */
export interface RawItem extends Label {
  /** Called once the id is known, so that a fault in reading it names the item. */
  vector: () => unknown;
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

export interface SinkRules extends ShapeRules {
  refuseZeroVectors: boolean;
}

/** Where every reader puts its items: validates them and writes them out. */
export class ItemSink {
  /** For messages, where a file has columns and no lines. */
  vectorColumn: string | undefined;
  /** How many items the file says that it has, if it says. */
  declaredCount = 0;
  private nextLabel: (() => Label) | undefined;
  private readonly limits: Limits;
  private readonly doubts = new Warnings();
  private fingerprints = new Fingerprints(0);
  private vector = new Float32Array(0);

  constructor(
    private readonly writer: ItemsWriter,
    private readonly rules: SinkRules,
  ) {
    this.limits = rules.limits;
  }

  get count(): number {
    return this.writer.count;
  }

  get dimensions(): number {
    return this.vector.length;
  }

  /** For formats that state their shape: refuses a file that is too large before any of it is read. */
  expect(count: number, dimensions?: number): void {
    checkShape(count, dimensions, this.rules);
    this.declaredCount = this.count + count;
    if (dimensions === undefined || dimensions === this.dimensions) return;
    if (this.count > 0) {
      throw new DppError(
        'invalid_file',
        `Its vectors have ${dimensions} dimensions, but those before them have ${this.dimensions}.`,
      );
    }
    this.setDimensions(dimensions);
  }

  /** While `read` runs, `next` gives each item an id or metadata that is kept apart from its vector. */
  async withLabels<T>(next: (() => Label) | undefined, read: () => T | Promise<T>): Promise<T> {
    const outer = this.nextLabel;
    if (next) this.nextLabel = outer ? () => merged(next(), outer()) : next;
    try {
      return await read();
    } finally {
      this.nextLabel = outer;
    }
  }

  add(found: RawItem, line?: number): void {
    this.checkRoom(1);
    let id: string | undefined;
    try {
      const item = this.nextLabel ? merged(found, this.nextLabel()) : found;
      id = this.idOf(item);
      const vector = found.vector();
      if (this.dimensions === 0 || this.rules.into) this.setDimensions(asVector(vector).length);
      const fingerprint = this.takeVector(vector);
      const metadata = checkMetadata(item.metadata, this.limits);
      const earlier = this.writer.add(this.vector, id, checkQuality(item.quality), metadata);
      if (earlier >= 0) {
        throw this.idFault(item, new ItemFault(`repeats the id of item ${earlier}. Ids must be unique.`));
      }
      this.fingerprints.remember(fingerprint, vector as ArrayLike<number>, 0);
      this.doubts.see(item, this.vector);
    } catch (error) {
      throw this.locate(error, line, id);
    }
  }

  /** Adds whole rows of bare vectors, whose dimensions `expect` has stated. `exact` is the same before rounding. */
  addRows(values: Float32Array, exact: ArrayLike<number> = values): void {
    const { dimensions, fingerprints } = this;
    const rows = values.length / dimensions;
    this.checkRoom(rows);
    if (this.nextLabel || this.rules.into || this.doubts.withoutId < this.count) {
      const source = exact instanceof Float64Array ? exact : values;
      for (let at = 0; at < values.length; at += dimensions) {
        this.add({ vector: () => source.subarray(at, at + dimensions) });
      }
      return;
    }
    for (let row = 0, at = 0; row < rows; row++, at += dimensions) {
      const fingerprint = fingerprints.of(values, at);
      fingerprints.remember(fingerprint, exact, at);
      if (this.provesValid(fingerprint)) continue;
      try {
        checkVector(values.subarray(at, at + dimensions), this.vector, this.rules.refuseZeroVectors);
      } catch (error) {
        throw (error as ItemFault).about(`Item ${this.count + row}`, 'invalid_file');
      }
    }
    this.writer.addRows(values, rows);
    this.doubts.seeRows(values, dimensions);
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
    this.doubts.note(warning);
  }

  /** `guessed` says where the vectors were found, and is absent if the user named them. */
  warnings(guessed?: { vectorField?: string }): string[] {
    const warnings = this.doubts.list(this.count, guessed);
    return this.rules.into ? warnings : [...warnings, ...this.fingerprints.warnings(this.count)];
  }

  /** Checks a vector into `this.vector`, and returns its fingerprint. Parsed numbers need no check one by one. */
  private takeVector(vector: unknown): number {
    if ((vector instanceof Float64Array || vector instanceof Float32Array) && vector.length === this.dimensions) {
      this.vector.set(vector);
      const fingerprint = this.fingerprints.of(this.vector, 0);
      if (this.provesValid(fingerprint)) return fingerprint;
    }
    checkVector(vector, this.vector, this.rules.refuseZeroVectors);
    return this.fingerprints.of(this.vector, 0);
  }

  private provesValid(fingerprint: number): boolean {
    return Number.isFinite(fingerprint) && !(this.rules.refuseZeroVectors && fingerprint === 0);
  }

  private idOf(item: Label): string | undefined {
    if (item.id === undefined && this.rules.into) {
      throw new ItemFault('has no id. A write to items needs one for each; `idField` names the field.');
    }
    if (item.id === undefined && item.guessedIdField === undefined) return undefined;
    try {
      return checkId(item.id, this.limits);
    } catch (error) {
      throw this.idFault(item, error);
    }
  }

  /** A fault in guessed ids has a new dataset read again without them. A write to items needs them, so it fails. */
  private idFault({ guessedIdField }: Label, fault: unknown): unknown {
    return guessedIdField === undefined || this.rules.into ? fault : new WrongGuess(guessedIdField);
  }

  private setDimensions(dimensions: number): void {
    checkWidth(dimensions, this.rules);
    if (dimensions === this.dimensions) return;
    this.vector = new Float32Array(dimensions);
    this.fingerprints = new Fingerprints(dimensions);
  }

  private checkRoom(rows: number): void {
    if (this.count + rows > this.limits.items) throw tooManyItems(this.rules);
  }
}
