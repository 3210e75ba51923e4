import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { itemLists } from './arbitraries.js';
import { ingest, ndjson, refusal } from './helpers.js';

const LAYOUTS = {
  array: (items) => JSON.stringify(items),
  indented: (items) => `\ufeff${JSON.stringify(items, null, 2).replaceAll('\n', '\r\n')}\r\n`,
  wrapped: (items) => JSON.stringify({ name: 'a "]" b', items, more: [{ a: 1 }] }),
  ndjson,
};

describe.each(Object.entries(LAYOUTS))('%s', (name, write) => {
  it('gives back any items', () =>
    fc.assert(
      fc.asyncProperty(itemLists, async (items) => {
        const read = await ingest(write(items));
        expect(read.source.format).toBe(name === 'ndjson' ? 'ndjson' : 'json');
        expect(read.ids).toEqual(items.map((item) => item.id));
        expect(read.vectors).toEqual(items.map((item) => item.vector));
        expect(read.quality ?? items.map(() => 1)).toEqual(items.map((item) => item.quality ?? 1));
        expect(read.metadata).toEqual(items.map((item) => item.metadata));
      }),
      { seed: 1, numRuns: 30 },
    ));

  it('reads items that straddle its buffer', async () => {
    const items = Array.from({ length: 900 }, (_, i) => ({
      id: `é${i}`,
      vector: [i, 0.5],
      metadata: { text: '商"\\'.repeat(300 + i) },
    }));
    const read = await ingest(write(items));
    expect(read.ids.map((id, i) => ({ id, vector: read.vectors[i], metadata: read.metadata[i] }))).toEqual(items);
  });

  it('numbers bare vectors from 0', async () => {
    const vectors = [-1, 2, 3].map((value) => [value, 0]);
    expect(await ingest(write(vectors))).toMatchObject({ ids: ['0', '1', '2'], vectors, quality: null });
  });
});

it('keeps ids exactly as given', async () => {
  const ids = ['"0114709"', '9007199254740993', '-18446744073709551617', '0', '"a/b"', '"__proto__"', '"Ünï 商品"'];
  const read = await ingest(`[${ids.map((id) => `{"vector":[10000000000000000],"id" : ${id}}`)}]`);
  expect(read.ids).toEqual(ids.map((id) => id.replaceAll('"', '')));
});

it('keeps the digits of long integers in metadata, and leaves strings alone', async () => {
  const read = await ingest('[{"vector":[1],"metadata":{"a":9007199254740993,"b":"\\": 9007199254740993"}}]');
  expect(read.metadata).toEqual([{ a: '9007199254740993', b: '": 9007199254740993' }]);
});

it('takes a huge quality for a number', async () => {
  expect((await ingest(ndjson([{ vector: [1], quality: 1e20 }]))).quality).toEqual([1e20]);
});

it('reads the fields that options name, and keeps the others as metadata', async () => {
  const options = { idField: 'sku', vectorField: 'e', qualityField: 'stars' };
  const read = await ingest('{"sku":"a","e":[1],"stars":4,"id":7,"__proto__":1,"metadata":{"b":2}}', options);
  expect(read).toMatchObject({ ids: ['a'], quality: [4], source: options });
  expect(JSON.stringify(read.metadata)).toBe('[{"id":7,"__proto__":1,"b":2}]');
  expect(await refusal('[{"vector":[1]}]', { idField: 'sku' })).toMatch(/"sku".*idField/);
});

it('warns when only some items have ids', async () => {
  const read = await ingest('[{"id":"a","vector":[1]},{"vector":[2]}]');
  expect(read).toMatchObject({ ids: ['a', '1'], warnings: [expect.stringMatching(/1 of 2 items have no id/)] });
});

it('refuses a document cut off anywhere', async () => {
  const text = '{"items":[{"id":"a\\"","vector":[1.5,2]},\n[3,4]]}';
  for (let length = 0; length < text.length; length++) {
    expect(await refusal(text.slice(0, length))).toMatch(/^invalid_file: .*(cut off|empty)/);
  }
});

it.each([
  ['[[1],\n[2]\n[3]]', /Line 3 .*expected "," or "]"/],
  ['[[1],\n[2],,]', /Line 2 .*expected a value/],
  ['[[1]] [[2]]', /expected the end of the file/],
  ['{"vector":[1]}\n\n{"vector":[1 2]}', /line 3/],
  ['[[1],"two"]', /Item 1 .*"two"/],
  ['[]', /no items/],
  ['{"items":[]}', /no items/],
  [`[${'['.repeat(100_000)}`, /nested too deeply/],
])('refuses malformed JSON (%#)', async (text, message) => {
  expect(await refusal(text)).toMatch(message);
});
