import { type Batch, CompressionType, setCompressionCodec, tableFromIPC } from '@uwdata/flechette';
import { tooLargeUnpacked } from '../copies.js';
import type { ColumnarTable } from '../fields/columnar.js';
import { COMPRESSORS } from '../parquet/library.js';
import { invalidFile, type ReadContext } from '../reader.js';
import { decodeLz4Frame } from './lz4.js';
import { decoding, messagesOf } from './messages.js';
import { checkBatch, converterFor, kindOfType } from './values.js';

const OPTIONS = { useBigInt: true, useDate: true, useDecimalInt: true };

const decodeOnly = (decode: (bytes: Uint8Array, length: number) => Uint8Array) => ({
  decode,
  encode: (): never => {
    throw new Error('Arrow is only read');
  },
});
setCompressionCodec(CompressionType.LZ4_FRAME, decodeOnly(decodeLz4Frame));
setCompressionCodec(CompressionType.ZSTD, decodeOnly(COMPRESSORS.ZSTD as NonNullable<typeof COMPRESSORS.ZSTD>));

export interface ArrowTable extends ColumnarTable {
  /** The record batches, each with a batch of every column and lasting until the next. Use these or `rows`. */
  batches: Iterable<Batch<unknown>[]>;
  rowsOf(batch: Batch<unknown>[]): Iterable<unknown[]>;
}

/** Decodes one record batch at a time. */
export function openArrow({ input, limits }: ReadContext): ArrowTable {
  let storage: Buffer | undefined;
  const messages = messagesOf(input, (length) => {
    if (!storage) return Buffer.allocUnsafeSlow(length);
    if (storage.length < length) storage = Buffer.allocUnsafeSlow(length);
    return storage.subarray(0, length);
  });
  const { value: schema } = messages.next();
  if (schema?.type !== 'schema') throw invalidFile('The Arrow file does not begin with a schema.');
  const { fields, metadata } = decoding(() => tableFromIPC([schema.bytes], OPTIONS).schema);
  if (fields.length === 0) throw invalidFile('The Arrow file has no columns.');
  const converters = decoding(() => fields.map(({ type }) => converterFor(type)));

  function* batches(reuseMemory: boolean): Generator<Batch<unknown>[]> {
    if (reuseMemory) storage = Buffer.alloc(0);
    const dictionaries: Buffer[] = [];
    let unpacked = 0;
    for (const { type, bytes, size } of messages) {
      unpacked += size;
      if (unpacked > limits.uploadBytes) throw tooLargeUnpacked(limits.uploadBytes);
      if (type === 'dictionary') dictionaries.push(bytes);
      if (type !== 'batch') continue;
      const columns = decoding(() => {
        const { children } = tableFromIPC([schema.bytes, ...dictionaries, bytes].map(asPlainArray), OPTIONS);
        const found = children.flatMap(({ data }) => data as Batch<unknown>[]);
        if (found.some(({ length }) => length !== found[0].length) || found.length % fields.length !== 0) {
          throw new Error('its columns differ in length');
        }
        found.forEach(checkBatch);
        return found;
      });
      if (columns.length > 0) yield columns;
    }
  }

  function* rowsOf(batch: Batch<unknown>[]): Generator<unknown[]> {
    for (let row = 0; row < batch[0].length; row++) {
      yield decoding(() => batch.map((column, i) => converters[i](column.at(row))));
    }
  }
  function* rows(): Generator<unknown[]> {
    for (const batch of batches(false)) yield* rowsOf(batch);
  }
  const columns = fields.map(({ name, type }) => ({ name, kind: kindOfType(type) }));
  return { columns, pandasJson: metadata?.get('pandas'), batches: batches(true), rows: rows(), rowsOf };
}

/** Views of a Buffer are slower to make. */
const asPlainArray = (bytes: Buffer): Uint8Array => new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
