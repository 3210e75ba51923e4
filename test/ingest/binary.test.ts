import { gzipSync } from 'node:zlib';
import { dateDay, decimal, fixedSizeList, float16, float32, int64, list, struct, uint8 } from '@uwdata/flechette';
import { describe, expect, it } from 'vitest';
import { decodeLz4Frame } from '../../src/ingest/arrow/lz4.js';
import { expected, fixture, ingest, npy, npyHeader, refusal } from './helpers.js';
import {
  arrow,
  binaryFiles,
  fbin,
  floats,
  npz,
  safetensors,
  tensor,
  textArray,
  vecs,
  words,
  xlsx,
  zip,
  zstd,
} from './writers.js';

const { ids, vectors } = expected;
const NUMBERED = ids.map((_, row) => String(row));
const TWO = [
  [0.5, -1],
  [2, 3],
];
const BYTES = [
  [1, 200, 0, 7, 9],
  [3, 4, 255, 0, 1],
];
const longs = (...values) => Buffer.from(BigInt64Array.from(values).buffer);

describe.each(Object.entries(binaryFiles(vectors, ids)))('%s', (name, file) => {
  it('gives back its items', async () => {
    const source = { format: name.split(' ')[0] };
    expect(await ingest(file)).toMatchObject({
      ids: name.endsWith('bare') ? NUMBERED : ids,
      vectors,
      source,
      warnings: [],
    });
  });

  it('is refused when cut off', async () => {
    for (const length of [file.length - 2, Math.floor(file.length * 0.55), 30]) {
      expect(await refusal(file.subarray(0, length))).toMatch(/^invalid_file: .*cut off/);
    }
  });

  it('holds the limits', async () => {
    for (const limits of [{ items: 11 }, { dimensions: 15 }])
      expect(await refusal(file, { limits })).toMatch(/^too_large/);
  });
});

it('reads the arrays beside the vectors of an .npz file as fields', async () => {
  const file = zip({
    'X.npy': npy(TWO),
    'product_ids.npy': Buffer.concat([npyHeader("'<i8'", '2,'), longs(9007199254740993n, 4n)]),
    'title.npy': textArray(['Größe 😀', 'b']),
    'quality.npy': Buffer.concat([npyHeader("'<f4'", '2,'), floats([2, 0.5])]),
  });
  const read = await ingest(file);
  expect(read).toMatchObject({ ids: ['9007199254740993', '4'], vectors: TWO, quality: [2, 0.5] });
  expect(read.metadata[0].title).toBe('Größe 😀');
  expect((await ingest(zip({ 'arr_0.npy': npy(TWO), 'arr_1.npy': textArray(['a', 'b']) }))).ids).toEqual(['a', 'b']);
});

it.each([
  [
    'safetensors with ids',
    safetensors({ ids: ['I64', [2], longs(7n, 9n)], emb: tensor(TWO) }),
    {},
    { ids: ['7', '9'], vectors: TWO },
  ],
  ['bfloat16', safetensors({ a: ['BF16', [1, 2], Buffer.from([0, 0x3f, 0x80, 0xbf])] }), {}, { vectors: [[0.5, -1]] }],
  ['a chosen tensor', safetensors({ a: tensor([[1]]), b: tensor(TWO) }), { vectorField: 'b' }, { vectors: TWO }],
  ['.bvecs', vecs(BYTES, Buffer.from), {}, { vectors: BYTES, source: { format: 'bvecs' } }],
  ['.u8bin', fbin(BYTES, Buffer.from), { format: 'u8bin' }, { vectors: BYTES }],
  ['.i8bin', fbin([[255, 1]], Buffer.from), { format: 'i8bin' }, { vectors: [[-1, 1]] }],
  ['an .fbin whose count begins as a pickle does', fbin(Array(640).fill([0.5, 1])), {}, { count: 640 }],
  [
    'Arrow halves',
    arrow({ embedding: TWO }, { types: { embedding: fixedSizeList(float16(), 2) } }),
    {},
    { vectors: TWO },
  ],
  [
    'Arrow bytes',
    arrow({ id: ['a', 'b'], embedding: BYTES }, { types: { embedding: list(uint8()) } }),
    {},
    { vectors: BYTES },
  ],
  ['an Arrow column for each dimension', arrow({ d0: [0.5, 2], d1: [-1.5, 3] }), {}, { dimensions: 2 }],
  [
    'an Arrow struct',
    arrow({ doc: TWO.map((v) => ({ vec: v })) }, { types: { doc: struct({ vec: list(float32()) }) } }),
    {},
    { vectors: TWO },
  ],
  [
    'several zstd frames',
    Buffer.concat([words(0x184d2a50, 4, 0), zstd('0.5,-1\n'), zstd('2,3\n')]),
    {},
    { vectors: TWO },
  ],
  ['zstd from its own tool', fixture('v1_f4.npy.zst'), {}, { vectors, source: { format: 'npy', compression: 'zstd' } }],
  [
    'a zip from macOS',
    zip({ 'a.json': '[[1]]', '__MACOSX/._a.json': 'x', '.DS_Store': 'x' }),
    {},
    { source: { compression: 'zip' } },
  ],
  ['a chosen sheet', xlsx({ notes: [['x']], items: TWO }), { sheet: 'items' }, { vectors: TWO, warnings: [] }],
])('reads %s', async (_, file, options, items) => {
  expect(await ingest(file, options)).toMatchObject(items);
});

it('keeps the types of Arrow metadata', async () => {
  const columns = {
    embedding: [[1]],
    kind: ['mug'],
    ean: [2n ** 60n],
    price: [12.5],
    day: [new Date('2024-03-02')],
    box: [[1, 2]],
  };
  const types = { ean: int64(), price: decimal(10, 2), day: dateDay(), box: list(float32()) };
  expect((await ingest(arrow(columns, { types }))).metadata).toEqual([
    { kind: 'mug', ean: '1152921504606846976', price: 12.5, day: '2024-03-02', box: [1, 2] },
  ]);
});

it('decodes LZ4 blocks that refer to earlier ones', () => {
  const [raw, linked] = [Buffer.from('abcd'), Buffer.from([0x0f, 4, 0, 1, 0x10, 0x7a])];
  const frame = Buffer.concat([
    words(0x184d2204),
    Buffer.from([0x40, 0x40, 0xc0]),
    words(2 ** 31 + 4),
    raw,
    words(6),
    linked,
    words(0),
  ]);
  expect(Buffer.from(decodeLz4Frame(frame, 25)).toString()).toBe(`${'abcd'.repeat(6)}z`);
  expect(() => decodeLz4Frame(frame, 20)).toThrow(/LZ4/);
});

it('reads the cells of a sheet as they are shown', async () => {
  const rows = [
    ['id', 'title', 'added', 'new', 'embedding', 'note'],
    [{ value: 42, style: 2 }, 'a "b" & <c>\r\nd', { value: 45353, style: 1 }, true, '[0.5, -1]', null],
    ['007', null, null, false, '[2, 3]', 'x'],
  ];
  const read = await ingest(xlsx({ items: rows, more: [] }));
  expect(read).toMatchObject({
    ids: ['00042', '007'],
    vectors: TWO,
    warnings: [expect.stringMatching(/`sheet`.*"more"/)],
  });
  expect(read.metadata).toEqual([
    { title: 'a "b" & <c>\r\nd', added: '2024-03-02', new: true },
    { new: false, note: 'x' },
  ]);
});

it('reads a partitioned Spark folder, with empty and compressed parts', async () => {
  const file = zip({
    't/year=2024/city=New%20York/part-00000-0f8fad5b-d9cb-469f-a165-70867728950e.c000.csv.gz':
      gzipSync('id,vector\na,[1 2]\n'),
    't/year=2024/city=Oslo/part-00001-7c9e6679-7425-40de-944b-e07fc1f90ae7.c000.csv.gz': gzipSync('id,vector\n'),
    't/year=2025/city=Oslo/part-00002-7c9e6679-7425-40de-944b-e07fc1f90ae7.c000.csv.gz':
      gzipSync('id,vector\nb,[3 4]\n'),
    't/._SUCCESS.crc': 'crc',
  });
  const metadata = [
    { year: 2024, city: 'New York' },
    { year: 2025, city: 'Oslo' },
  ];
  expect(await ingest(file)).toMatchObject({ ids: ['a', 'b'], metadata });
});

const flipped = (file, at) => file.with(at, file.at(at) ^ 1);
const LARGE = '1,2\n'.repeat(2000);

it.each([
  ['too few ids', npz(TWO, ['a']), /"ids" has the shape \(1\), but there are 2/],
  [
    'an unnamed array of another length',
    zip({ 'arr_0.npy': npy(TWO), 'arr_1.npy': textArray(['a', 'b', 'c']) }),
    /"arr_1".*\(3\).*2 vectors/,
  ],
  ['pickled ids', zip({ 'x.npy': npy(TWO), 'ids.npy': npyHeader("'|O'", '2,') }), /pickled.*astype\(str\)/],
  ['a PyTorch file', zip({ 'archive/data.pkl': '\x80' }), /pickle/],
  ['two matrices', zip({ 'a.npy': npy(TWO), 'b.npy': npy(TWO) }), /^ambiguous_file: .*vectorField/],
  ['a flipped bit in an .npz', flipped(zip({ 'x.npy': npy(vectors) }, 0), 300), /checksum/],
  ['a flipped bit in zstd', flipped(fixture('v1_f4.npy.zst'), -1), /checksum/],
  ['a huge zstd window', zstd('1').with(5, 0xa0), /^too_large: .*window/],
  ['lists of neighbours', vecs(BYTES, (row) => words(...row)), /integers/],
  ['bytes of unknown sign', fbin(BYTES, Buffer.from), /^ambiguous_file: .*u8bin or i8bin/],
  ['a huge tensor', safetensors({ a: ['F32', [2 ** 40, 4], floats([1])] }), /^too_large/],
  ['a missing Arrow vector', arrow({ embedding: [[1], null] }), /Item 1 .*no vector/],
  ['unrelated files', zip({ 'a.csv': '1,2', 'b.csv': '3,4' }), /"a.csv", "b.csv".*one file/],
  ['parts that differ', zip({ 'p0.csv': 'id,vector\na,[1 2]', 'p1.csv': 'sku,vector\nb,[1 2]' }), /"p1.csv".*idField/],
  ['a faulty part', zip({ 'p0.json': '[[1]]', 'p1.json': '[[1,2]]' }), /"p1.json".*2 dimensions/],
])('refuses %s', async (_, file, message) => {
  expect(await refusal(file)).toMatch(message);
});

it.each([
  ['zip', zip({ 'a.csv': LARGE })],
  ['gzipped parts together', zip({ 'p0.gz': gzipSync(LARGE.slice(4000)), 'p1.gz': gzipSync(LARGE.slice(4000)) })],
  ['zstd', Buffer.concat([words(0xfd2fb528), Buffer.from([0, 0x38, 3, 0, 1, 0x31])])],
  ['xlsx', xlsx({ a: Array(100).fill(['x'.repeat(100), 1]) })],
])('holds the upload limit after unpacking %s', async (_, file) => {
  expect(await refusal(file, { limits: { uploadBytes: 6000 } })).toMatch(/^too_large: .*Once unpacked.*6000/);
});
