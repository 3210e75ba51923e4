import { expect, it } from 'vitest';
import { ingest, ndjson, refusal } from './helpers.js';

const [U, V] = [
  [0.5, -1],
  [2, 3],
];
const pair = (make) => [make('a', U, { n: 1 }), make('b', V, { n: 2 })];
const byId = (make) => Object.fromEntries(pair((id, ...rest) => [id, make(id, ...rest)]));
const points = pair((id, vector, payload) => ({ id, vector, payload }));
const records = pair((id, values, metadata) => ({ id, values, metadata }));
const base64 = (vector) => Buffer.from(Float32Array.from(vector).buffer).toString('base64');

it.each([
  ['any letter case', pair((ID, Embedding, { n }) => ({ ID, Embedding, n }))],
  ['an unusual name', pair((_id, coords, Meta) => ({ _id, coords, Meta }))],
  ['a field for each dimension', pair((id, [dim_0, dim_1], { n }) => ({ id, n, dim_0, dim_1 }))],
  ['pgvector text', pair((id, vector, metadata) => ({ id, embedding: JSON.stringify(vector), metadata }))],
  ['an unusual wrapper', { model: 'm', products: points }],
  ['a Qdrant upsert', { points }],
  ['a Qdrant scroll', { result: { points, next_page_offset: null }, status: 'ok' }],
  ['Qdrant named vectors', { points: pair((id, text, payload) => ({ id, vector: { text }, payload })) }],
  ['a Qdrant batch', { batch: { ids: ['a', 'b'], payloads: [{ n: 1 }, { n: 2 }], vectors: [U, V] } }],
  ['a Pinecone upsert', { vectors: records, namespace: 'x' }],
  ['a Pinecone fetch', { vectors: { a: records[0], b: records[1] }, namespace: '', usage: { readUnits: 1 } }],
  [
    'Chroma',
    { ids: ['a', 'b'], embeddings: [U, V], metadatas: [{ n: 1 }, { n: 2 }], uris: null, included: ['x', 'y'] },
  ],
  ["pandas' columns", { id: { 0: 'a', 1: 'b' }, embedding: { 0: U, 1: V }, n: { 0: 1, 1: 2 } }],
  ['ids mapped to items', byId((_, embedding, { n }) => ({ embedding, n }))],
])('reads %s', async (_, document) => {
  for (const indent of [0, 2]) {
    const read = await ingest(JSON.stringify(document, null, indent));
    expect([read.ids, read.vectors, read.metadata]).toEqual([
      ['a', 'b'],
      [U, V],
      [{ n: 1 }, { n: 2 }],
    ]);
  }
});

it.each([[['a', 'b']], [['vector', 'id']], [['items', '__proto__']]])('reads vectors keyed by %j', async (ids) => {
  expect(await ingest(`{"${ids[0]}":[${U}],"${ids[1]}":[${V}]}`)).toMatchObject({ ids, vectors: [U, V] });
});

it('reads a long map of ids to vectors', async () => {
  const read = await ingest(JSON.stringify(Object.fromEntries(Array.from({ length: 999 }, (_, i) => [`w${i}`, [i]]))));
  expect([read.count, read.ids[998], read.vectors[998]]).toEqual([999, 'w998', [998]]);
});

it.each([(vector) => vector, base64])("reads OpenAI's responses (%#)", async (encode) => {
  const response = (...vectors) => ({
    object: 'list',
    data: vectors.map((vector, index) => ({ object: 'embedding', index, embedding: encode(vector) })),
    usage: { total_tokens: 2 },
  });
  const numbered = { ids: ['0', '1'], vectors: [U, V] };
  expect(await ingest(JSON.stringify(response(U, V)))).toMatchObject({ ...numbered, metadata: [undefined, undefined] });
  expect(await ingest(ndjson([response(U), response(V)]))).toMatchObject(numbered);
  const batch = pair((id, vector) => ({ id: `req_${id}`, custom_id: id, response: { body: response(vector) } }));
  expect(await ingest(ndjson(batch))).toMatchObject({ ids: ['a', 'b'], vectors: [U, V] });
});

it('keeps every digit of ids in a parallel array', async () => {
  expect((await ingest('{"vectors":[[1]],"ids":[9007199254740993]}')).ids).toEqual(['9007199254740993']);
});

it("takes Python's NaN for a missing value", async () => {
  expect((await ingest('{"vector":[1],"price":NaN,"text":"NaN"}')).metadata).toEqual([{ price: null, text: 'NaN' }]);
  expect(await refusal('[[1,NaN]]')).toMatch(/Item 0 .*position 1/);
});

it('asks which of two vectors is meant', async () => {
  const text = JSON.stringify([{ id: 1, vector: { text: U, image: V } }]);
  expect(await refusal(text)).toMatch(/^ambiguous_file: .*"vector.text", "vector.image".*vectorField/);
  expect(await ingest(text, { vectorField: 'image' })).toMatchObject({ vectors: [V], metadata: [undefined] });
});

it.each([
  ['{"ids":["a"],"vectors":[[1],[2]]}', /"ids" has 1 entries/],
  ['{"columns":["id","x"],"data":[[1,2]]}', /orient="records"/],
  ['{"a":[1],\n"a":[2]}', /line 2.*repeats/],
  ['[{"embedding":[1],"box":[2]},{"box":[3]}]', /Item 1 .*no vector/],
  ['[{"id":"a","price":3}]', /"a".*no vector/],
  ['[){"id":"a","vector":[1,2,3]}]', /line 1 is not valid JSON/i],
])('refuses %s', async (text, message) => {
  expect(await refusal(text)).toMatch(message);
});
