// Files whose values, not their names, show that the first reading is wrong.
import { parquetWriteBuffer } from 'hyparquet-writer';
import { describe, expect, it } from 'vitest';
import { pairTrailer } from '../../src/ingest/containers/pair.js';
import { ingest, ndjson, npy, refusal } from './helpers.js';
import { floats, xlsx } from './writers.js';

const numbers = [1000, 1007, 1028, 1063, 1112, 1175];
const ids = numbers.map(String);
const vectors = ids.map((_, row) => [0.5, -1.25, 2.75, 0.125].map((value) => value - row));
const each = (make) => ids.map((id, row) => make(id, vectors[row], row));
const lines = (make) => ndjson(each(make));
const table = (header, make) => `${header}${header && '\n'}${each(make).join('\n')}\n`;
const savetxt = (value) => Number(value).toExponential(18).replace(/\d$/, '0$&');
const warningsOf = async (file, options?) => (await ingest(file, options)).warnings.join('\n');

it.each([
  ['a nested list', lines((id, dense) => ({ id, history: [1, 5], model: { dense } })), /"model.dense" may hold/],
  ['a list of objects', lines((id, vector) => ({ id, box: [1, 5], faces: [{ vector }] })), /"faces.vector" may hold/],
  ['a list beside `values`', lines((id, dense) => ({ id, values: [1, 5], dense })), /"dense" may hold/],
  ['a list beside its shape', lines((id, data) => ({ id, embedding_shape: [1, 4], data })), /"data" may hold/],
  ['base64', lines((id, v) => ({ id, seen: [1, 5], a_vector: floats(v).toString('base64') })), /"a_vector" may/],
  ['a first null', lines((id, v, row) => ({ id, seen: [1, 5], a_vector: row ? v : null })), /"a_vector" may/],
  ['numbered columns', table('id,place,s0,s1,s2,s3', (id, v) => `${id},"[48.1, 11.5]",${v}`), /such as "s0"/],
  ["Node's Buffer", lines((id, v) => ({ id, embedding: floats(v) })), /for each byte/],
  ['indices', lines((id, values) => ({ id, dimensions: [3, 9, 44, 70], values })), /they are sparse/],
  ['ids from savetxt', table('', (id, v) => [id, ...v].map(savetxt).join(' ')), /first dimension/],
  ['ids under a numbered header', table('V1,V2,V3,V4,V5', (id, v) => `${id},${v}`), /first dimension/],
  ['ids in a matrix', npy(each((id, v) => [Number(id), ...v])), /first dimension/],
  ['a nested id', lines((id, embedding) => ({ doc: { id }, embedding })), /"doc.id" may name/],
  ['items taken for wrappers', lines((id, values) => ({ id, embeddings: [{ values }] })), /its "id" is ignored/],
  ['items taken for responses', lines((url, v) => ({ url, model: 'm', embeddings: [v] })), /its "url" is ignored/],
  ['thousands', table('id;n;vector', (id, v, row) => `${id};${row ? '1.400' : 700};[${v}]`), /or thousands/],
])('warns of %s', async (_, file, warning) => {
  expect(await warningsOf(file)).toMatch(warning);
});

it.each([
  ['a vector by name', lines((id, embedding) => ({ id, embedding, sizes: [1.5, 2, 3, 4, 5] })), {}],
  ['a shorter list', lines((id, values) => ({ id, values, place: [48.1, 11.5] })), {}],
  ['a stated vector', table('V1,V2,V3,V4,V5', (id, v) => `${id},${v}`), { vectorField: '*' }],
  ['whole numbers throughout', npy(each((id, _, row) => [Number(id), row, 3])), {}],
  ['numbered responses', lines((id, embedding) => ({ id, model: 'm', data: [{ embedding }] })), {}],
])('has no doubt of %s', async (_, file, options) => {
  expect(await warningsOf(file, options)).toBe('');
});

it('reads ids that look like fractions', async () => {
  const saved = table('# id,d0,d1,d2,d3', (id, v) => [id, ...v].map(savetxt).join());
  expect(await ingest(saved)).toMatchObject({ ids, vectors });
  for (const header of [',0,1,2,3', 'paper_id,d0,d1,d2,d3']) {
    const read = await ingest(table(header, (id, v) => `2101.${id},${v}`));
    expect(read).toMatchObject({ ids: ids.map((id) => `2101.${id}`), vectors });
  }
});

it('keeps the digits of a decimal beyond 2^53', async () => {
  const ean = '123456789012345778.25';
  for (const file of [`id,ean,vector\na,${ean},"[1,2]"\n`, `{"id":"a","ean":${ean},"vector":[1,2]}`]) {
    expect((await ingest(file)).metadata).toEqual([{ ean }]);
  }
});

it.each([
  ['a value as a row name', table('d0,d1,d2', (_, v) => `${v}`), /3 names, but the rows have 4/],
  ['a value as a name', table('name\td0\td1\td2', (id, v) => `k${id}\t${v.join('\t')}`), /4 names, but/],
  ['LIBSVM below a comment', table('# by scikit-learn', (_, v) => `1 3:${v[0]} 9:${v[1]}`), /sparse/],
])('refuses %s', async (_, file, message) => {
  expect(await refusal(file)).toMatch(message);
});

it("warns of a range index that pandas kept out of Parquet's columns", async () => {
  const file = (start) => {
    const value = JSON.stringify({ index_columns: [{ kind: 'range', name: 'id', start, stop: start + 6, step: 1 }] });
    const columnData = [0, 1].map((i) => ({ name: `d${i}`, data: vectors.map((v) => v[i]), type: 'DOUBLE' as const }));
    return Buffer.from(parquetWriteBuffer({ columnData, kvMetadata: [{ key: 'pandas', value }] }));
  };
  expect(await warningsOf(file(1))).toMatch(/index counted from 1/);
  expect(await warningsOf(file(0))).toBe('');
});

it('names the other sheets when the first is a cover', async () => {
  const book = xlsx({ cover: [['Exported in May'], ['by the shop']], items: vectors });
  expect(await refusal(book)).toMatch(/`sheet` chooses one of "items"/);
});

describe('a second file', () => {
  const matrix = npy(vectors);
  const beside = (labels, options?) =>
    ingest(Buffer.concat([matrix, Buffer.from(labels), pairTrailer(matrix.length, false)]), options);

  it.each([
    ['savetxt', table('', savetxt)],
    ["pandas' floats", table('', (id) => `${id}.0`)],
    ['a sep= line', table('sep=;\nid;title', (id) => `${id};x`)],
    ['JSON below a comment', `// ids\n${JSON.stringify(ids)}`],
  ])('gives the ids of %s', async (_, labels) => {
    expect((await beside(labels)).ids).toEqual(ids);
  });

  it('loses the quotes of a CSV column, and keeps those of a vocabulary', async () => {
    expect((await beside('a\n"b, c"\n"5"" d"\ne\nf\ng\n')).ids).toEqual(['a', 'b, c', '5" d', 'e', 'f', 'g']);
    const tokens = ['a', '","', '"', '"b,c"', 'e', 'f'];
    expect((await beside(tokens.join('\n'))).ids).toEqual(tokens);
  });

  it.each([['1'], [null], [undefined]])('keeps the qualities after a first of %j', async (first) => {
    const read = await beside(lines((id, _, row) => ({ id, quality: row ? row + 1 : first })));
    expect(read.quality).toEqual([1, 2, 3, 4, 5, 6]);
  });

  it('has its decimal mark detected or stated', async () => {
    const sizes = (first) => table('id\tsize', (id, _, row) => `${id}\t${row ? '1,250' : first}`);
    expect((await beside(sizes('0,5'))).metadata[1]).toEqual({ size: 1.25 });
    expect((await beside(sizes('0,5'), { decimal: 'point' })).metadata[1]).toEqual({ size: 1.25 });
    expect((await beside(sizes('700'), { decimal: 'point' })).metadata[1]).toEqual({ size: 1250 });
  });
});
