import { type Batch, Type } from '@uwdata/flechette';
import { type ArrowTable, openArrow } from '../arrow/table.js';
import { warningOfRangeIndex } from '../doubts/range-index.js';
import { readColumnar } from '../fields/columnar.js';
import { chooseLayout, describeLayout } from '../fields/layout.js';
import { toVector } from '../fields/values.js';
import { parseDtype } from '../matrix/dtype.js';
import { addNumbers, BLOCK_BYTES } from '../matrix/rows.js';
import type { SourceDescription } from '../options.js';
import type { ReadContext } from '../reader.js';
import type { ItemSink } from '../sink.js';

/** Arrow IPC, as a file (which Feather is) or as a stream. */
export function readArrow(context: ReadContext): SourceDescription {
  const table = openArrow(context);
  const isBare = table.columns.length === 1 && table.columns[0].kind === 'vector';
  return { format: 'arrow', ...(isBare ? readBare(table, context) : readColumnar(table, context)) };
}

/** A lone list column, whose numbers lie row after row as in a matrix. */
function readBare(table: ArrowTable, context: ReadContext): Partial<SourceDescription> {
  const { sink } = context;
  const layout = chooseLayout([{ name: table.columns[0].name, position: 0, kind: 'vector' }], 'table', context);
  const lostIndex = warningOfRangeIndex(table.pandasJson, sink.count);
  if (lostIndex) sink.warn(lostIndex);
  for (const batch of table.batches) {
    if (addAsMatrix(batch[0], sink)) continue;
    for (const [value] of table.rowsOf(batch)) {
      sink.add({
        vector: () =>
          toVector(
            Array.isArray(value) ? value.map((entry) => (typeof entry === 'bigint' ? Number(entry) : entry)) : value,
          ),
      });
    }
  }
  return describeLayout(layout, []);
}

/** Returns false, having added nothing, unless the lists are floats or small integers of one length without a gap. */
function addAsMatrix({ type, length, nullCount, offsets, sizes, children }: Batch<unknown>, sink: ItemSink): boolean {
  const child = children?.[0];
  if (!child || nullCount > 0 || child.nullCount > 0 || sizes) return false;
  if (child.type.typeId !== Type.Float && !(child.type.typeId === Type.Int && child.type.bitWidth < 64)) return false;
  const start = offsets ? Number(offsets[0]) : 0;
  const dimensions = type.typeId === Type.FixedSizeList ? type.stride : Number(offsets[1]) - start;
  if (offsets)
    for (let row = 1; row <= length; row++) if (Number(offsets[row]) !== start + row * dimensions) return false;

  sink.expect(length, dimensions);
  const step = dimensions * Math.ceil(BLOCK_BYTES / (4 * dimensions));
  const floats = new Float32Array(step);
  const half = child.type.typeId === Type.Float && child.values instanceof Uint16Array ? parseDtype('<f2') : undefined;
  const end = start + length * dimensions;
  for (let at = start; at < end; at += step) {
    const block = child.values.subarray(at, Math.min(end, at + step)) as Float32Array;
    addNumbers(half ? half.decode(Buffer.from(block.buffer, block.byteOffset, block.byteLength)) : block, floats, sink);
  }
  return true;
}
