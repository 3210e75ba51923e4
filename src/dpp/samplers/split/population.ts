import { type Matrix, matrix, transpose, vectorFrom } from '../../../linalg/matrix.js';
import { scaleEntries } from '../../../linalg/products.js';
import { scratch } from '../../../linalg/workspace.js';
import { addProduct } from '../../kernel/kernel.js';
import { sum } from '../../numbers/arrays.js';
import { drawCumulative, type Random } from '../../numbers/random.js';
import { rowStart } from '../../state/coordinates/moments.js';
import type { Aim, CoordinateReader } from '../../state/coordinates/reader.js';
import type { Census } from './census.js';
import type { Frame } from './frame.js';

/** Included items, each with its weight raised until most slates hold it. */
export interface Pins {
  rows: Int32Array;
  /** Their coordinates and `√r`, a row each, times the root of the raise. */
  entries: Float64Array;
}

/** What one request changes of its ground set. */
export interface Edits {
  /** Rows of the ground set that are left out. An included item is among them, and comes back as a pin. */
  barred: Set<number>;
  pins: Pins | null;
}

/** Draws whose reads are overlapped. */
const BATCH = 32;

export const NO_EDITS: Edits = { barred: new Set(), pins: null };

/** The items that trials draw from. The tables cover every row, and a row that is absent is drawn again. */
export class Population {
  /** The column that holds `√r_i`, which is also the number of directions. */
  readonly last: number;
  /** ρ, the sum of the r_i. */
  readonly residual: number;
  readonly pins: Pins | null;
  /** The rows by which each covariance is corrected. */
  readonly corrections: number;
  readonly reader: CoordinateReader;
  private readonly census: Census;
  private readonly went: Int32Array;

  constructor(
    private readonly frame: Frame,
    private readonly edits: Edits,
  ) {
    const { reader, census } = frame;
    const { pins } = edits;
    const barred = Int32Array.from(edits.barred);
    this.reader = reader;
    this.census = census;
    this.last = reader.columns - 1;
    this.pins = pins;
    this.went = barred.length === 0 ? census.went : Int32Array.from([...census.went, ...barred]);
    this.corrections = census.came.length + this.went.length;
    const squares = (): Float64Array => reader.gather(barred, Int32Array.of(this.last)).data.map((root) => root * root);
    const lost = barred.length === 0 ? 0 : scratch(() => sum(squares()));
    this.residual = census.masses[this.last] - lost + this.pinnedMass(this.last);
  }

  /** The sum of a column's squares over all that `propose` may give. */
  tableMass(column: number): number {
    return this.census.totals[(column + 1) * this.reader.shards.length - 1] + this.pinnedMass(column);
  }

  /**
   * Fills `rows` with independent draws. Each takes a column from `nextColumn` and an item from that column's
   * `tableMass`, by the square of its entry, and begins again if the item is absent.
   */
  propose(rows: Int32Array, nextColumn: () => number, random: Random): void {
    const { reader, frame, edits } = this;
    for (let filled = 0; filled < rows.length; ) {
      const aims: (Aim | number)[] = [];
      for (let i = filled; i < Math.min(rows.length, filled + BATCH); i++) aims.push(this.aim(nextColumn(), random));
      for (const aim of aims) if (typeof aim !== 'number') reader.prefetch(aim);
      for (const aim of aims) {
        const row = typeof aim === 'number' ? aim : reader.hit(aim);
        if (row === aim || (frame.has(row) && !edits.barred.has(row))) rows[filled++] = row;
      }
    }
  }

  /** A number is a pin's row. */
  private aim(column: number, random: Random): Aim | number {
    const { reader, pins } = this;
    if (pins) {
      let left = random() * this.tableMass(column);
      for (let p = 0; p < pins.rows.length; p++) {
        left -= pins.entries[p * reader.columns + column] ** 2;
        if (left < 0) return pins.rows[p];
      }
    }
    const { shards } = reader;
    const shard = shards[drawCumulative(this.census.totals, column * shards.length, shards.length, random)];
    return reader.aim(shard, column, random);
  }

  /** `C_JJ`, the products of the chosen columns, which are in increasing order. */
  covariance(chosen: Int32Array): Matrix {
    const { checkpoint, reader } = this.frame;
    const j = chosen.length;
    const block = matrix(j, j);
    const { data } = block;
    for (let a = 0; a < j; a++) {
      const start = rowStart(chosen[a]);
      for (let b = 0; b <= a; b++) data[a * j + b] = data[b * j + a] = checkpoint[start + chosen[b]];
    }
    const add = (sign: number, rows: () => Matrix): void =>
      scratch(() => {
        const columns = transpose(rows());
        addProduct(block, sign, columns, columns);
      });
    if (this.census.came.length > 0) add(1, () => reader.gather(this.census.came, chosen));
    if (this.went.length > 0) add(-1, () => reader.gather(this.went, chosen));
    if (this.pins) add(1, () => this.pinned(chosen));
    return block;
  }

  /** The pins' entries in the chosen columns, each column times its scale. */
  pinned(chosen: Int32Array, scales?: ArrayLike<number>): Matrix {
    const { rows, entries } = this.pins as Pins;
    const block = matrix(rows.length, chosen.length);
    for (let p = 0, at = 0; p < rows.length; p++) {
      for (const column of chosen) block.data[at++] = entries[p * this.reader.columns + column];
    }
    if (scales) scaleEntries(block, null, vectorFrom(scales));
    return block;
  }

  private pinnedMass(column: number): number {
    const { pins, reader } = this;
    let mass = 0;
    if (pins) for (let at = column; at < pins.entries.length; at += reader.columns) mass += pins.entries[at] ** 2;
    return mass;
  }
}
