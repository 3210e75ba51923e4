import fc from 'fast-check';
import { parquetMetadata } from 'hyparquet';
import { parquetHeader } from 'hyparquet/src/column.js';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { expect, it } from 'vitest';
import { itemLists } from './arbitraries.js';
import { expected, fixture, ingest, refusal } from './helpers.js';

const SCHEMA = [
  { name: 'root', num_children: 2 },
  { name: 'id', type: 'BYTE_ARRAY', converted_type: 'UTF8', repetition_type: 'REQUIRED' },
  { name: 'embedding', converted_type: 'LIST', repetition_type: 'OPTIONAL', num_children: 1 },
  { name: 'list', repetition_type: 'REPEATED', num_children: 1 },
  { name: 'element', type: 'FLOAT', repetition_type: 'OPTIONAL' },
];

function parquet(ids, vectors, options) {
  const columnData = [
    { name: 'id', data: ids },
    { name: 'embedding', data: vectors },
  ];
  return Buffer.from(parquetWriteBuffer({ columnData, schema: SCHEMA, ...options }));
}

it.each([
  'fixed_list_f32',
  'large_list_f32_gzip',
  'list_f16',
  'list_f32_item_name',
  'list_f32_snappy',
  'list_f64_zstd_3groups',
  'small_pages_brotli',
  'pages_v2_lz4',
])('reads %s as pyarrow wrote it', async (name) => {
  const source = { format: 'parquet', idField: 'id', vectorField: 'embedding' };
  expect(await ingest(fixture(`${name}.parquet`))).toMatchObject({
    ids: expected.ids,
    vectors: expected.vectors,
    source,
  });
});

it('gives back any items, however they are paged and grouped', () =>
  fc.assert(
    fc.asyncProperty(
      itemLists,
      fc.record({
        rowGroupSize: fc.integer({ min: 1, max: 10 }),
        pageSize: fc.constantFrom(16, 1e6),
        codec: fc.constantFrom('SNAPPY', 'UNCOMPRESSED'),
      }),
      async (items, options) => {
        const [ids, vectors] = [items.map(({ id }) => id), items.map(({ vector }) => vector)];
        expect(await ingest(parquet(ids, vectors, options))).toMatchObject({ ids, vectors });
      },
    ),
    { seed: 6, numRuns: 40 },
  ));

it('reads a column for each dimension, and other types as metadata', async () => {
  const read = await ingest(fixture('wide_typed.parquet'));
  expect(read).toMatchObject({
    ids: ['9007199254740993', '7'],
    vectors: [
      [0.5, 1],
      [1.5, 2],
    ],
  });
  expect(read.metadata).toEqual([
    { price: 1.25, day: '2024-01-02', tags: ['a', 'b'], size: { w: 1, h: 2 }, image: null },
    { price: null, day: null, tags: [], size: null, image: null },
  ]);
  expect(read.warnings).toEqual([expect.stringMatching(/binary.*"image"/)]);
});

it.each([
  [null, /no vector/],
  [[1, null], /null at position 1/],
  [[1], /1 dimensions/],
])('names the item and the column of the vector %j', async (vector, message) => {
  const error = await refusal(parquet(['a', 'b'], [[1, 2], vector]));
  expect(error).toMatch(/Item 1 \(id "b", .*"embedding"/);
  expect(error).toMatch(message);
});

it('refuses a file that is cut off, altered or too long', async () => {
  const file = fixture('small_pages_brotli.parquet');
  expect(await refusal(file.subarray(0, -1))).toMatch(/cut off/);
  expect(await refusal(file.with(50, file[50] ^ 1))).toMatch(/"id".*checksum/);
  expect(await refusal(file, { limits: { items: 11 } })).toMatch(/^too_large: .*12 items/);
});

it('refuses a run of two thousand million values in a small page', async () => {
  const file = parquet(['a'], [Array.from({ length: 64 }, (_, i) => i + 0.5)], { codec: 'UNCOMPRESSED' });
  const page = { view: new DataView(Uint8Array.from(file).buffer), offset: 0 };
  page.offset = Number(parquetMetadata(page.view.buffer).row_groups[0].columns[1].meta_data.data_page_offset);
  parquetHeader(page);
  file.set([0xfe, 0xff, 0xff, 0xff, 0x0f], page.offset);
  expect(await refusal(file)).toMatch(/run is longer/);
});
