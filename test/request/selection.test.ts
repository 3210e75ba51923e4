import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Budget } from '../../src/dpp/work/budget.js';
import { sizeOf } from '../../src/dpp/work/memory.js';
import { compileFilter } from '../../src/request/filter.js';
import { fieldValues } from '../../src/request/filtering/fields.js';
import { select } from '../../src/request/selection.js';
import { Tail } from '../../src/store/tail/tail.js';
import { cachingHost, itemsOf, refusal } from '../support/catalogue.js';

const LONG = ['1234567890123456789', '1234567890123456788', '99999999999999999', '-1234567890123456789'];
const ordered = fc.oneof(
  fc.integer({ min: -3, max: 60 }),
  fc.constantFrom(0.5, 1e18, '', '2', 'a', 'ab', 'é', '😀', '\ud83d', '\uffff', ...LONG),
);
const scalar = fc.oneof({ weight: 5, arbitrary: ordered }, fc.constantFrom(null, true, false));
const anyValue = fc.oneof(scalar, fc.array(fc.oneof(scalar, fc.constant([1])), { maxLength: 3 }), fc.constant({}));
const metadata = fc.option(
  fc.record({ one: scalar, many: anyValue, in: fc.record({ side: scalar }) }, { requiredKeys: [] }),
  { nil: undefined },
);
const operator = fc.oneof(
  fc.tuple(fc.constantFrom('$gt', '$gte', '$lt', '$lte'), ordered),
  fc.tuple(fc.constantFrom('$eq', '$ne'), scalar),
  fc.tuple(fc.constantFrom('$in', '$nin'), fc.array(scalar, { maxLength: 5 })),
  fc.tuple(fc.constant('$exists'), fc.boolean()),
);
const onField = fc
  .tuple(fc.constantFrom('one', 'many', 'in.side', 'in', 'none'), fc.array(operator, { minLength: 1, maxLength: 2 }))
  .map(([field, operators]) => ({ [field]: Object.fromEntries(operators) }));
const { filter } = fc.letrec((tie) => ({
  filter: fc.oneof(
    { maxDepth: 2 },
    onField,
    fc
      .tuple(fc.constantFrom('$and', '$or'), fc.array(tie('filter'), { minLength: 1, maxLength: 3 }))
      .map(([join, members]) => ({ [join]: members })),
  ),
}));

const tableOf = (all) => itemsOf(Array(all.length).fill([0]), { metadata: all });
const selected = (items, source, host = cachingHost()) => select(items, source, new Budget(10, host), true);

test('the index finds the rows that reading every item finds, at every revision', () => {
  const all = fc.sample(metadata, { seed: 1, numRuns: 1100 });
  const tail = new Tail(tableOf(all.slice(0, 600)));
  const host = cachingHost();
  all.slice(600).forEach((fields, step) => {
    const id = String((step * 37) % 900);
    if (step % 5 === 4) tail.remove(id);
    else tail.put({ id, vector: Float32Array.of(0), quality: 1, metadata: JSON.stringify(fields) ?? '' });
    if (step % 45 > 0) return;
    const items = tail.items();
    const rows = Array.from({ length: items.vectors.count }, (_, row) => row);
    for (const source of fc.sample(filter, { seed: step, numRuns: 30 })) {
      const { matches } = compileFilter(source);
      const expected = rows.filter((row) => !items.changes.isRemoved(row) && matches(items.metadataOf(row)));
      const selection = selected(items, source, host);
      expect(selection.rows().join(), JSON.stringify(source)).toBe(expected.join());
      expect(rows.filter(selection.admits).join()).toBe(expected.join());
    }
  });
});

test('long integers match by their digits, and are ordered as numbers', () => {
  const items = tableOf([...LONG, 7, 1e18, 'text'].map((n) => ({ n })));
  const rows = (n) => [...selected(items, { n }).rows()];
  expect(rows('1234567890123456789')).toEqual([0]);
  expect(rows(1234567890123456788n)).toEqual([1]);
  expect(rows('1000000000000000000')).toEqual([5]);
  expect(rows({ $gt: 0 })).toEqual([0, 1, 2, 4, 5]);
  expect(rows({ $lt: 1234567890123456789n })).toEqual([1, 2, 3, 4, 5]);
});

test('a filter that was never seen parses no metadata and keeps nothing', () => {
  const table = tableOf(Array.from({ length: 40_000 }, (_, row) => ({ price: (row * 7919) % 40_000 })));
  let parsed = 0;
  const items = { ...table, metadataOf: (row) => ++parsed && table.metadataOf(row) };
  const host = cachingHost();
  selected(items, { price: 1 }, host).size();
  selected(items, { prise: 1 }, host).size();
  const before = [parsed, sizeOf([...host.cache])];

  const broad = selected(items, { price: { $lt: 20_000 } }, host);
  expect(Math.abs(broad.size() / 20_000 - 1)).toBeLessThan(0.3);
  expect(broad.narrow()).toBeNull();
  expect(selected(items, { price: { $gte: 500, $lt: 700 } }, host).narrow()).toHaveLength(200);
  expect(selected(items, { pryce: 1 }, host).size()).toBe(0);
  expect([parsed, sizeOf([...host.cache])]).toEqual(before);
  expect(broad.size(10_000)).toBe(20_000);
});

test('names the fields that no item has, with the nearest name', () => {
  const all = Array.from({ length: 2000 }, (_, row) => (row === 1001 ? { rare: { deep: 1 } } : { genre: 'a' }));
  const tail = new Tail(tableOf(all));
  tail.put({ id: 'new', vector: Float32Array.of(0), quality: 1, metadata: '{"fresh":1}' });
  const source = { genre: 'a', 'rare.deep': 1, fresh: 1, $or: [{ gnere: 'a' }, { xyz: 1 }] };
  expect(selected(tail.items(), source).missingFields()).toEqual([
    { field: 'gnere', nearest: 'genre' },
    { field: 'xyz' },
  ]);
});

test("gives a row's distinct values of a field", () => {
  const valuesOf = fieldValues(tableOf([{ a: { b: ['x', 'x', 2, null] } }, { 'a.b': false }, {}]), 'a.b');
  expect([0, 1, 2].map(valuesOf)).toEqual([['x', 2], [false], []]);
});

test('a long list is charged before it is read', () => {
  const values = new Proxy(Array(1_500_000), {
    get: (list, name) => (name === 'length' ? list.length : expect.unreachable()),
  });
  const work = () => select(tableOf([{}]), { id: { $in: values } }, new Budget(0.01, cachingHost()), true);
  expect(refusal(work).code).toBe('too_expensive');
});
