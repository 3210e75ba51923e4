// Writes random vectors in each upload format.
import { closeSync, fsyncSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { fixedSizeList, float32, tableFromArrays, tableToIPC } from '@uwdata/flechette';
import { zipSync } from 'fflate';
import { fileWriter, ParquetWriter } from 'hyparquet-writer';

type Writer = (path: string, rows: number, dimensions: number) => void;

/** Rows repeat after this many, since printing numbers takes longer than reading them. */
const DISTINCT_ROWS = 5000;

function randomRows(dimensions: number): number[][] {
  let state = 1;
  const next = (): number => {
    state = (state * 48271) % 2147483647;
    return Number((state / 2 ** 30 - 1).toPrecision(8));
  };
  return Array.from({ length: DISTINCT_ROWS }, () => Array.from({ length: dimensions }, next));
}

/** Syncs, so that writing the file back does not compete with the measurement. */
function writeBlocks(
  path: string,
  head: string | Buffer,
  rows: number,
  block: (first: number, count: number) => string | Uint8Array,
  tail: string | Buffer = '',
): void {
  const fd = openSync(path, 'w');
  writeFileSync(fd, head);
  for (let first = 0; first < rows; first += DISTINCT_ROWS)
    writeFileSync(fd, block(first, Math.min(DISTINCT_ROWS, rows - first)));
  writeFileSync(fd, tail);
  fsyncSync(fd);
  closeSync(fd);
}

function text(
  separator: string,
  line: (numbers: string, row: number) => string,
  head = (_: number): string => '',
  tail = '',
): Writer {
  return (path, rows, dimensions) => {
    const printed = randomRows(dimensions).map((row) => row.join(separator));
    const block = (first: number, count: number): string =>
      printed
        .slice(0, count)
        .map((numbers, i) => line(numbers, first + i))
        .join('');
    writeBlocks(path, head(dimensions), rows, block, tail);
  };
}

const words = (...values: number[]): Buffer => Buffer.from(Uint32Array.from(values).buffer);
const floats = (values: number[]): Buffer => Buffer.from(Float32Array.from(values).buffer);

/** A header, and then rows of one length. */
function binary(
  head: (rows: number, dimensions: number) => Buffer,
  encode: (row: number[]) => Buffer = floats,
): Writer {
  return (path, rows, dimensions) => {
    const bytes = Buffer.concat(randomRows(dimensions).map((row) => encode(row)));
    writeBlocks(path, head(rows, dimensions), rows, (_, count) =>
      bytes.subarray(0, (count * bytes.length) / DISTINCT_ROWS),
    );
  };
}

const npy = binary((rows, dimensions) => {
  const header = `{'descr': '<f4', 'fortran_order': False, 'shape': (${rows}, ${dimensions}), }`.padEnd(117);
  return Buffer.from(`\x93NUMPY\x01\0\x76\0${header}\n`, 'latin1');
});

const safetensors = binary((rows, dimensions) => {
  const tensor = { dtype: 'F32', shape: [rows, dimensions], data_offsets: [0, 4 * rows * dimensions] };
  const header = Buffer.from(JSON.stringify({ embeddings: tensor }));
  return Buffer.concat([words(header.length, 0), header]);
});

const vecs = (encode: (row: number[]) => Buffer): Writer =>
  binary(
    () => Buffer.alloc(0),
    (row) => Buffer.concat([words(row.length), encode(row)]),
  );

const npz: Writer = (path, rows, dimensions) => {
  npy(path, rows, dimensions);
  const file = zipSync({ 'embeddings.npy': readFileSync(path) }, { level: 0 });
  writeBlocks(path, Buffer.from(file.buffer), 0, () => '');
};

/** A stream of record batches, all the same. */
const arrow: Writer = (path, rows, dimensions) => {
  const vectors = randomRows(dimensions);
  const types = { embedding: fixedSizeList(float32(), dimensions) };
  const stream = (count: number): Buffer => {
    const table = tableFromArrays({ embedding: vectors.slice(0, count) }, { types });
    return Buffer.from(tableToIPC(table, { format: 'stream' }) as Uint8Array);
  };
  const full = stream(DISTINCT_ROWS);
  const schemaBytes = 8 + full.readUInt32LE(4);
  const batch = (_: number, count: number): Buffer =>
    (count === DISTINCT_ROWS ? full : stream(count)).subarray(schemaBytes, -8);
  writeBlocks(path, full.subarray(0, schemaBytes), rows, batch, full.subarray(-8));
};

const binaryWord2vec: Writer = (path, rows, dimensions) => {
  const vectors = randomRows(dimensions).map(floats);
  writeBlocks(path, `${rows} ${dimensions}\n`, rows, (first, count) =>
    Buffer.concat(vectors.slice(0, count).flatMap((vector, i) => [Buffer.from(`word${first + i} `), vector])),
  );
};

const parquet: Writer = (path, rows, dimensions) => {
  const vectors = randomRows(dimensions);
  const writer = new ParquetWriter({
    writer: fileWriter(path),
    schema: [
      { name: 'root', num_children: 2 },
      { name: 'id', type: 'BYTE_ARRAY', converted_type: 'UTF8', repetition_type: 'REQUIRED' },
      { name: 'embedding', converted_type: 'LIST', repetition_type: 'OPTIONAL', num_children: 1 },
      { name: 'list', repetition_type: 'REPEATED', num_children: 1 },
      { name: 'element', type: 'FLOAT', repetition_type: 'OPTIONAL' },
    ],
  });
  for (let first = 0; first < rows; first += DISTINCT_ROWS) {
    const data = vectors.slice(0, rows - first);
    const columnData = [
      { name: 'id', data: data.map((_, i) => `item-${first + i}`) },
      { name: 'embedding', data, encoding: 'PLAIN' as const },
    ];
    writer.write({ columnData, rowGroupSize: DISTINCT_ROWS });
  }
  writer.finish();
};

const item = (numbers: string, row: number): string =>
  `{"id":"item-${row}","vector":[${numbers}],"price":${row % 100}}`;

/** The binary formats of plain numbers, which are measured against .npy. */
export const MATRIX_WRITERS: Record<string, Writer> = {
  npz,
  arrow,
  safetensors,
  fvecs: vecs(floats),
  bvecs: vecs((row) => Buffer.from(row.map((value) => 128 * value + 128))),
  fbin: binary(words),
};

export const UPLOAD_WRITERS: Record<string, Writer> = {
  npy,
  ...MATRIX_WRITERS,
  'word2vec-binary': binaryWord2vec,
  csv: text(
    ',',
    (numbers) => `${numbers}\n`,
    (dimensions) => `${Array.from({ length: dimensions }, (_, i) => `dim_${i}`)}\n`,
  ),
  'csv-cell': text(
    ', ',
    (numbers, row) => `item-${row},${row % 100},"[${numbers}]"\n`,
    () => 'id,price,embedding\n',
  ),
  glove: text(' ', (numbers, row) => `word${row} ${numbers}\n`),
  ndjson: text(',', (numbers, row) => `${item(numbers, row)}\n`),
  json: text(
    ',',
    (numbers, row) => `${row > 0 ? ',' : ''}${item(numbers, row)}`,
    () => '{"items":[',
    ']}',
  ),
  parquet,
};
