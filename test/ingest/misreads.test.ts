// Files with more than one plausible reading.
import { parquetWriteBuffer } from 'hyparquet-writer';
import { expect, it } from 'vitest';
import { ingest, ndjson, npy, refusal } from './helpers.js';

const ids = ['a', 'b', 'c'];
const vectors = [
  [0.5, -1],
  [2.5, 3],
  [0, 1.5],
];
const each = (make) => ids.map((id, row) => make(id, vectors[row], row));
const lines = (make) => ndjson(each(make));
const table = (header, make) => `${header}\n${each(make).join('\n')}\n`;
const spark = (values) => ({ type: 1, values });

it.each([
  ['a 1 × d matrix', lines((id, v) => ({ id, embedding: [v] }))],
  ['a list of objects before the vector', lines((id, embedding) => ({ id, data: [{ id: 1 }], embedding }))],
  ['variants with vectors of their own', lines((id, vector) => ({ id, items: [{ id: 1, vector: [9] }], vector }))],
  ['Elasticsearch hits', lines((_id, vec, row) => ({ _id, _source: { vec }, sort: [row, 1] }))],
  [
    'an Elasticsearch response',
    JSON.stringify({ took: 1, hits: { total: {}, hits: each((_id, v) => ({ _id, _source: { v } })) } }),
  ],
  ['a Spark vector beside a list', lines((id, v) => ({ id, genres: [1, 2, 3], scaledFeatures: spark(v) }))],
  ['a deep vector beside a list', lines((id, embedding) => ({ id, history: [4, 5], a: { b: { embedding } } }))],
  [
    'dense and sparse Spark vectors',
    lines((id, v, row) => ({ id, features: row < 2 ? spark(v) : { type: 0, size: 2, indices: [1], values: [1.5] } })),
  ],
  ['MongoDB', lines(($oid, v) => ({ _id: { $oid }, embedding: v.map((x) => ({ $numberDouble: `${x}` })) }))],
  ['a stringified typed array', JSON.stringify(each((id, v) => ({ id, embedding: Float32Array.from(v) })))],
  ['numbers in quotes', lines((id, v) => ({ id, coords: v.map(String), quality: '2' }))],
  [
    'comments and trailing commas',
    `// mine\n[ /* "[ */\n${each((id, v) => `{"id":"${id}", // it's }\n"vector":[${v},],}`)},\n] // end`,
  ],
  ['a code fence', `\`\`\`json\n${lines((id, vector) => ({ id, vector }))}\`\`\`\n`],
  ["pgvector's sparsevec", table('id,embedding', (id, [x, y]) => `${id},"{${x ? `1:${x},` : ''}2:${y}}/2"`)],
  ["Spark's sparse text", table('id,features', (id, v) => `${id},"(2,[0,1],[${v}])"`)],
  ['RecBole', table('item_id:token\titem_emb:float_seq', (id, v) => `${id}\t${v.map((x) => x.toFixed(1)).join(' ')}`)],
  ['an item column', table('item,0,1', (id, v) => `${id},${v}`)],
  ['a row of totals', `${table('id\tprice\tembedding', (id, v) => `${id}\t1\t[${v}]`)}Total\t3\t\n`],
  ["R's row names", table('"title" "V1" "V2"', (id, v) => `"${id}" "t" ${v.join(' ')}`)],
])('reads %s', async (_, file) => {
  expect(await ingest(file)).toMatchObject({ ids, vectors });
});

it('takes dotted paths in every field option', async () => {
  const file = lines((key, values, row) => ({ doc: { key, stars: row + 1, n: 1 }, a: spark(values), vector: [9] }));
  const read = await ingest(file, { idField: 'doc.key', vectorField: 'a.values', qualityField: 'doc.stars' });
  expect(read).toMatchObject({ ids, vectors, quality: [1, 2, 3], metadata: ids.map(() => ({ doc: { n: 1 } })) });
});

it("keeps an API's response a wrapper, though it has an id", async () => {
  const response = { id: 'r', texts: ['x y', 'y z', 'z x'], embeddings: vectors };
  expect(await ingest(ndjson([response, response]))).toMatchObject({ count: 6 });
});

it('names the inputs of one OpenAI batch request', async () => {
  const data = vectors.map((embedding, index) => ({ index, embedding }));
  const read = await ingest(ndjson([{ id: 'r', custom_id: 'q', response: { body: { data } } }]));
  expect(read).toMatchObject({ ids: ['q:0', 'q:1', 'q:2'], vectors });
});

it.each([0, 30_000])('loses no row to stray quotes after %i rows', async (before) => {
  const titles = [...Array(before).fill('mug'), '"Open', 'plain', 'Screen 24"', 'last'];
  const read = await ingest(
    `id\ttitle\tembedding\n${titles.map((title, row) => `p${row}\t${title}\t[${row},1]\n`).join('')}`,
  );
  expect(read.count).toBe(titles.length);
  expect(read.metadata.slice(before).map(({ title }) => title)).toEqual(titles.slice(before));
  expect(read.vectors.at(-2)).toEqual([before + 2, 1]);
});

it("reads R's escaped quotes beside text that could pass for a row", async () => {
  const read = await ingest('"id" "title" "V1" "V2"\n"1" "a" "24\\"" 0.5 1\n"2" "b\nc" "x y" 1.5 2\n');
  expect(read).toMatchObject({ ids: ['a', 'b\nc'], metadata: [{ title: '24"' }, { title: 'x y' }] });
});

it('asks about quotes that enclose rows of a CSV file', async () => {
  const file = table('id,title,d0,d1', (id, v, row) => `${id},${['"Open', 'x', '24"'][row]},${v}`);
  expect(await refusal(file)).toMatch(/^ambiguous_file: .*line 2.*`quotes`/);
  expect(await ingest(file, { quotes: 'none' })).toMatchObject({ ids, vectors });
});

it("tells PostgreSQL's escapes from a Windows path", async () => {
  const copy = await ingest('id\tt\tvector\na\tx\\ty\t[1,2]\nb\t\\N\t[3,4]\n\\.\n');
  expect(copy.metadata).toEqual([{ t: 'x\ty' }, undefined]);
  expect((await ingest('id\tt\tvector\na\tC:\\new\t[1, 2]\n')).metadata).toEqual([{ t: 'C:\\new' }]);
});

it.each([
  ['seller_id,product_id', (row) => `${9 + row},${row + 4}`, ['4', '5', '6'], /"product_id".*"seller_id".*idField/],
  ['ref,price', (row) => `r${row},${row}`, ['0', '1', '2'], /numbered.*"ref".*idField/],
  ['id', (row) => `${row + 7}.0`, ['7', '8', '9'], /"7.0"/],
  ['movie_id', (row) => `${row + 7}.0`, ['7', '8', '9'], /"7.0"/],
])('says how it chose the ids among %s', async (header, cells, chosen, warning) => {
  const read = await ingest(table(`${header},embedding`, (_, v, row) => `${cells(row)},"[${v}]"`));
  expect(read).toMatchObject({ ids: chosen, warnings: [expect.stringMatching(warning)] });
});

it('reads odd words', async () => {
  expect((await ingest('2 2\na 0.5 1\n  2 3\n')).ids).toEqual(['a', ' ']);
  const cut = Buffer.concat([Buffer.from('3 1\nдом 0.5\nкот 1.5\nле'), Buffer.from([0xd1]), Buffer.from(' 2.5\n')]);
  expect(await ingest(cut)).toMatchObject({
    ids: ['дом', 'кот', 'ле\ufffd'],
    warnings: [expect.stringMatching(/line 4/)],
  });
});

function parquet(name, element, data) {
  const schema = [
    { name: 'root', num_children: 2 },
    { name, repetition_type: 'REQUIRED', ...element },
    { name: 'x', type: 'DOUBLE', repetition_type: 'REQUIRED' },
  ];
  return Buffer.from(
    parquetWriteBuffer({
      schema,
      columnData: [
        { name, data },
        { name: 'x', data: data.map((_, row) => row + 0.5) },
      ],
    }),
  );
}

it('keeps the digits of Parquet decimals, and binary ids', async () => {
  const decimal = { type: 'FIXED_LEN_BYTE_ARRAY', type_length: 16, converted_type: 'DECIMAL', precision: 30, scale: 2 };
  const read = await ingest(parquet('price', decimal, [12345678901234577800n, -1250n, 12345678901234567891n]));
  expect(read.metadata.map(({ price }) => price)).toEqual(['123456789012345778', -12.5, '123456789012345678.91']);
  const binary = parquet('id', { type: 'BYTE_ARRAY' }, [Uint8Array.of(65, 66), Uint8Array.of(0xff, 1)]);
  expect((await ingest(binary)).ids).toEqual(['4142', 'ff01']);
});

it.each([
  ['{"vector":[1],"n":1234567890123456789}'],
  ['n,d0,d1\n1234567890123456789,0.5,1'],
  ['{"_id":"a","vector":[1],"n":{"$numberLong":"1234567890123456789"}}'],
])('keeps the digits of a long integer in %s', async (file) => {
  expect((await ingest(file)).metadata).toEqual([{ n: '1234567890123456789' }]);
});

it.each([JSON.stringify, (rows) => npy(rows, { descr: '<f8' }), (rows) => npy(rows, { descr: '<i8' })])(
  'says when float32 rounds timestamps together (%#)',
  async (write) => {
    const times = Array.from({ length: 50 }, (_, row) => [1.7e9 + 30 * row]);
    expect((await ingest(write(times))).warnings).toEqual([expect.stringMatching(/float32.*Subtract an offset/)]);
    expect((await ingest(write(times.map(([time]) => [time - 1.7e9])))).warnings).toEqual([]);
  },
);

it.each([
  [lines((id) => ({ id, embeddings: vectors })), /"a".*several vectors/],
  [lines((id, values) => ({ id, indices: [3, 9], values })), /sparse/],
  [lines((id, values) => ({ id, vector: { indices: [3, 9], values } })), /sparse/],
  [lines((id) => ({ id, vector: { 3: 0.5, 9: 1 } })), /sparse/],
  ['1 3:0.5 9:1\n', /sparse/],
  [lines((id) => ({ id, category_ids: [1, 2] })), /^ambiguous_file: .*"category_ids"/],
  [table('id,name,embedding', (_, v, row) => `${row + 1},Town, Region,"[${v}]"`), /3 names.*4 cells/],
  [table('id,d0', (id, v) => `${id},${v}`), /2 names.*3 cells/],
  ['{"ids":["a"],"embeddings":null}', /"embeddings" is null/],
  ['--\n-- PostgreSQL database dump\n--\n', /SQL dump/],
  ['[[1,NaN]]', /has NaN at position 1/],
  ['[[-Infinity]]', /has -Infinity at/],
])('refuses %j', async (file, message) => {
  expect(await refusal(file)).toMatch(message);
});

it.each([
  ['{"vector":[1,2]}', /Item 0 \(line 1\) has no id/],
  [npy(vectors), /Item 0 has no id/],
  ['doc_id,d0,d1\nx,1,2\nx,3,4\n', /Item 1 .*repeats/],
  ['{"id":"a","vector":[1]}', /"a".*1 dimensions, but the dataset has 2/],
  [lines((id, vector) => ({ id, vector })), /^too_large: A write may hold at most 2/],
])('holds a write to the rules of its dataset (%#)', async (file, message) => {
  const limits = Buffer.isBuffer(file) ? {} : { items: 2 };
  expect(await refusal(file, { into: { dimensions: 2 }, limits })).toMatch(message);
});
