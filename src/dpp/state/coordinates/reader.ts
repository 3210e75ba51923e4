import { widenInto } from '../../../linalg/distances.js';
import { type Matrix, matrix } from '../../../linalg/matrix.js';
import { floats } from '../../../linalg/workspace.js';
import { drawCumulative, type Random } from '../../numbers/random.js';
import { isOnDisk, type OnDisk, type ReadFile } from '../bulk.js';
import { GROUP, type Shard } from './shard.js';

/** A group of rows, and how far into the squares of its entries in a column a draw fell. */
export interface Aim {
  shard: Shard;
  column: number;
  first: number;
  count: number;
  mass: number;
}

/** Reads shards that cover consecutive rows, from memory or from disk, with the same results. */
export class CoordinateReader {
  /** The directions, and then the residual. */
  readonly columns: number;
  /** Means nothing. It keeps the compiler from dropping the reads of `prefetch`. */
  touched = 0;
  /** Where the row that `locate` last found begins, in the array that it returned. */
  private at = 0;
  private buffer: ArrayBuffer | undefined;

  constructor(
    readonly shards: Shard[],
    private readonly read?: ReadFile,
  ) {
    this.columns = shards[0].sums.length;
  }

  /** These rows, whole. */
  load(rows: ArrayLike<number>): Matrix {
    const { columns } = this;
    const loaded = { points: matrix(rows.length, columns), norms: floats(rows.length) };
    for (let i = 0; i < rows.length; i++) {
      const values = this.locate(this.shardOf(rows[i]), rows[i], columns);
      widenInto(loaded, i, values.subarray(this.at, this.at + columns), null, false);
    }
    return loaded.points;
  }

  /** Some columns, in increasing order, of these rows. */
  gather(rows: ArrayLike<number>, chosen: Int32Array): Matrix {
    const block = matrix(rows.length, chosen.length);
    const { data, cols } = block;
    for (let i = 0; i < rows.length; i++) {
      const values = this.locate(this.shardOf(rows[i]), rows[i], chosen[cols - 1] + 1);
      const { at } = this;
      for (let j = 0; j < cols; j++) data[i * cols + j] = values[at + chosen[j]];
    }
    return block;
  }

  /** The first half of drawing one of a shard's rows in proportion to the square of its entry in `column`. */
  aim(shard: Shard, column: number, random: Random): Aim {
    const groups = Math.ceil(shard.count / GROUP);
    const { bulk } = shard.totals;
    const start = isOnDisk(bulk) ? 0 : column * groups;
    const totals = isOnDisk(bulk) ? this.fetch(Float64Array, bulk, column * groups, groups) : bulk;
    const group = drawCumulative(totals, start, groups, random);
    const mass = random() * (totals[start + group] - (group > 0 ? totals[start + group - 1] : 0));
    return {
      shard,
      column,
      first: shard.first + group * GROUP,
      count: Math.min(GROUP, shard.count - group * GROUP),
      mass,
    };
  }

  /** Touches what `hit` will read, with no branch on it, so that many draws' cache misses overlap. */
  prefetch({ shard, column, first, count }: Aim): void {
    const { bulk } = shard.values;
    if (isOnDisk(bulk)) return;
    const { columns } = this;
    let touched = 0;
    for (let i = 0, at = (first - shard.first) * columns + column; i < count; i++, at += columns) touched += bulk[at];
    this.touched += touched;
  }

  /** The second half: the row. */
  hit({ shard, column, first, count, mass }: Aim): number {
    const { columns } = this;
    const values = this.locate(shard, first, count * columns);
    let drawn = 0;
    for (let i = 0, at = this.at + column, left = mass; i < count && left >= 0; i++, at += columns) {
      // Rounding may leave a little over, which must not go to an item that has nothing.
      if (values[at] !== 0) drawn = i;
      left -= values[at] * values[at];
    }
    return first + drawn;
  }

  private shardOf(row: number): Shard {
    const { shards } = this;
    // The prepared shards are of one length, but for the last.
    let index = Math.floor((row - shards[0].first) / shards[0].count);
    if (index >= shards.length || shards[index].first > row) index = 0;
    while (row >= shards[index].first + shards[index].count) index++;
    return shards[index];
  }

  /** An array that holds `length` numbers from the start of a row on, until the next read. */
  private locate({ first, values: { bulk } }: Shard, row: number, length: number): Float32Array {
    const offset = (row - first) * this.columns;
    this.at = isOnDisk(bulk) ? 0 : offset;
    return isOnDisk(bulk) ? this.fetch(Float32Array, bulk, offset, length) : bulk;
  }

  private fetch<T extends ArrayBufferView>(
    Type: { new (buffer: ArrayBuffer, offset: number, length: number): T; BYTES_PER_ELEMENT: number },
    { fd, position }: OnDisk,
    offset: number,
    length: number,
  ): T {
    if (!this.read) throw new Error('The coordinates are on disk, and this host reads no files.');
    const width = Type.BYTES_PER_ELEMENT;
    if (!this.buffer || this.buffer.byteLength < length * width) this.buffer = new ArrayBuffer(length * width);
    const view = new Type(this.buffer, 0, length);
    this.read(fd, view, position + offset * width);
    return view;
  }
}
