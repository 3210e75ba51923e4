import { widen } from '../../../linalg/distances.js';
import { type Matrix, matrix } from '../../../linalg/matrix.js';
import { singles } from '../../../linalg/workspace.js';
import { drawCumulative, type Random } from '../../numbers/random.js';
import { isOnDisk, type OnDisk, type ReadFile } from '../bulk.js';
import { GROUP, type Shard } from './shard.js';

/** Reads shards that cover consecutive rows, from memory or from disk, with the same results. */
export class CoordinateReader {
  /** The directions, and then the residual. */
  readonly columns: number;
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
    const stored = singles(rows.length * columns);
    for (let i = 0; i < rows.length; i++) {
      const values = this.locate(this.shardOf(rows[i]), rows[i], columns);
      stored.set(values.subarray(this.at, this.at + columns), i * columns);
    }
    return widen(stored, rows.length, columns, null).points;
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

  /** Draws one of a shard's rows in proportion to the square of its entry in `column`. */
  draw(shard: Shard, column: number, random: Random): number {
    const { columns } = this;
    const groups = Math.ceil(shard.count / GROUP);
    const { bulk } = shard.totals;
    const start = isOnDisk(bulk) ? 0 : column * groups;
    const totals = isOnDisk(bulk) ? this.fetch(Float64Array, bulk, column * groups, groups) : bulk;
    const group = drawCumulative(totals, start, groups, random);
    let left = random() * (totals[start + group] - (group > 0 ? totals[start + group - 1] : 0));

    const first = shard.first + group * GROUP;
    const count = Math.min(GROUP, shard.count - group * GROUP);
    const values = this.locate(shard, first, count * columns);
    let drawn = 0;
    for (let i = 0, at = this.at + column; i < count && left >= 0; i++, at += columns) {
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
