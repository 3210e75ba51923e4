import { DppError } from '../errors.js';
import type { Limits } from '../limits.js';
import type { ItemsWriter } from '../store/items/writer.js';
import {
  asVector,
  checkDimensions,
  checkId,
  checkMetadata,
  checkQuality,
  checkVector,
  ItemFault,
  isZero,
  show,
} from './validate.js';

/** An item as a reader found it, not yet checked. */
export interface RawItem {
  vector: unknown;
  id?: unknown;
  quality?: unknown;
  metadata?: unknown;
}

/** Where every reader puts its items: validates them and writes them out. */
export class ItemSink {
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
      if (item.id === undefined) this.withoutId++;
      else id = checkId(item.id, this.limits);
      if (this.dimensions === 0) this.setDimensions(asVector(item.vector).length);
      checkVector(item.vector, this.vector, this.refuseZeroVectors);
      const earlier = this.writer.add(
        this.vector,
        id,
        checkQuality(item.quality),
        checkMetadata(item.metadata, this.limits),
      );
      if (earlier >= 0) throw new ItemFault(`repeats the id of item ${earlier}. Ids must be unique.`);
    } catch (error) {
      throw this.locate(error, line, id);
    }
  }

  /** Adds whole rows of bare vectors, whose dimensions `expect` has stated. */
  addRows(values: Float32Array): void {
    const { dimensions } = this;
    const rows = values.length / dimensions;
    this.checkRoom(rows);
    if (allFinite(values) && !(this.refuseZeroVectors && hasZeroRow(values, dimensions))) {
      this.writer.addRows(values, rows);
      this.withoutId += rows;
      return;
    }
    // One by one, to name the item at fault.
    for (let at = 0; at < values.length; at += dimensions) this.add({ vector: values.subarray(at, at + dimensions) });
  }

  /** Turns a fault of the item that comes next into an error that names it. Other errors are returned as they are. */
  locate(error: unknown, line?: number, id?: string): unknown {
    if (!(error instanceof ItemFault)) return error;
    const details = [id !== undefined && `id ${show(id)}`, line !== undefined && `line ${line}`].filter(Boolean);
    return error.about(`Item ${this.count}${details.length > 0 ? ` (${details.join(', ')})` : ''}`, 'invalid_file');
  }

  warn(warning: string): void {
    this.noted.add(warning);
  }

  warnings(): string[] {
    const warnings = [...this.noted];
    if (this.withoutId > 0 && this.withoutId < this.count) {
      warnings.push(`${this.withoutId} of ${this.count} items have no id, and are named by their position from 0.`);
    }
    return warnings;
  }

  private setDimensions(dimensions: number): void {
    checkDimensions(dimensions, this.limits);
    this.vector = new Float32Array(dimensions);
  }

  private checkRoom(rows: number): void {
    if (this.count + rows > this.limits.items) {
      throw new DppError('too_large', `The file holds more than the limit of ${this.limits.items} items.`);
    }
  }
}

/** An exponent of all ones (NaN or infinity) is the only one that carries into the sign bit when one is added. */
function allFinite(values: Float32Array): boolean {
  const bits = new Int32Array(values.buffer, values.byteOffset, values.length);
  let carries = 0;
  for (let i = 0; i < bits.length; i++) carries |= (bits[i] & 0x7f800000) + 0x00800000;
  return carries >= 0;
}

function hasZeroRow(values: Float32Array, dimensions: number): boolean {
  for (let at = 0; at < values.length; at += dimensions) if (isZero(values, at, at + dimensions)) return true;
  return false;
}
