import { expect, it } from 'vitest';
import { ingest, ndjson, npy, refusal } from './helpers.js';

it.each([
  ['"vector":[1,null]', /null at position 1/],
  ['"vector":[1,"NaN"]', /"NaN" at position 1/],
  ['"vector":[1,1e999]', /Infinity at position 1/],
  ['"vector":[1e39,1]', /1e\+39 at position 0/],
  ['"vector":[[1],[2]]', /several vectors/],
  ['"vector":[1]', /has 1 dimensions, but the items before it have 2/],
  ['"vector":7', /not an array/],
  ['"name":"x"', /no vector/],
  ['"vector":[1,2],"quality":0', /quality 0/],
  ['"vector":[1,2],"quality":-1', /quality -1/],
  ['"vector":[1,2],"quality":1e999', /quality Infinity/],
  ['"vector":[1,2],"quality":"high"', /quality "high"/],
])('names the item with %s', async (fields, message) => {
  const error = await refusal(`{"id":"a","vector":[1,2],"metadata":{"a":1}}\n{"id":"b",${fields}}`);
  expect(error).toMatch(/^invalid_file: Item 1 \(id "b", line 2\)/);
  expect(error).toMatch(message);
});

it.each([
  [['a', 'b', 'a'], /Item 2 \(id "a", line 3\) repeats the id of item 0/],
  [[0, 1, '1'], /Item 2 .* repeats the id of item 1/],
  [[1, undefined], /Item 1 .* repeats the id of item 0/],
  [[''], /empty id/],
  [[true], /the id true/],
  [[1.5], /the id 1.5/],
  [['\ud800'], /surrogate/],
])('refuses the ids %j', async (ids, message) => {
  expect(await refusal(ndjson(ids.map((id) => ({ id, vector: [1] }))))).toMatch(message);
});

it.each([JSON.stringify, npy])('refuses a zero vector only when asked to (%#)', async (write) => {
  const vectors = [1, 0, 2].map((value) => [0, value]);
  expect((await ingest(write(vectors))).vectors).toEqual(vectors);
  expect(await refusal(write(vectors), { refuseZeroVectors: true })).toMatch(/Item 1 .*zero vector/);
});

it.each([
  ['items', 2],
  ['dimensions', 3],
  ['idBytes', 4],
  ['metadataBytes', 10],
  ['uploadBytes', 62],
])('holds the limit on %s exactly', async (name, needed) => {
  const file = '[{"id":"éé","vector":[1,2,3],"metadata":{"a":"é"}},[4,5,6]]';
  expect((await ingest(file, { limits: { [name]: needed } })).count).toBe(2);
  expect(await refusal(file, { limits: { [name]: needed - 1 } })).toMatch(/^too_large/);
});

it('stops reading a record that never ends', async () => {
  expect(await refusal(`[[1],\n["${'x'.repeat(5e6)}`)).toMatch(/^too_large: .*line 2/);
});

it('reports rising progress, and stops when the callback throws', async () => {
  const file = ndjson(Array.from({ length: 300 }, () => ({ vector: [1], metadata: { text: 'x'.repeat(10_000) } })));
  const seen = [];
  await ingest(file, { onProgress: (fraction) => seen.push(fraction) });
  expect(seen).toEqual(seen.toSorted((a, b) => a - b));
  expect(new Set(seen).size).toBeGreaterThan(2);
  expect(seen.at(-1)).toBe(1);

  const cancelled = new Error('cancelled');
  const onProgress = (fraction) => {
    if (fraction > 0.5) throw cancelled;
  };
  await expect(ingest(file, { onProgress })).rejects.toBe(cancelled);
});
