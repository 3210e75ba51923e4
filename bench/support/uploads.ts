// Writes random vectors in each upload format.
import { closeSync, fsyncSync, openSync, writeFileSync } from 'node:fs';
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
  tail = '',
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

const npy: Writer = (path, rows, dimensions) => {
  const header = `{'descr': '<f4', 'fortran_order': False, 'shape': (${rows}, ${dimensions}), }`.padEnd(117);
  const bytes = new Uint8Array(Float32Array.from(randomRows(dimensions).flat()).buffer);
  const head = Buffer.from(`\x93NUMPY\x01\0\x76\0${header}\n`, 'latin1');
  writeBlocks(path, head, rows, (_, count) => bytes.subarray(0, count * dimensions * 4));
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

export const UPLOAD_WRITERS: Record<string, Writer> = {
  npy,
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
