import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Tail } from '../../src/store/tail/tail.js';
import { withTail } from '../../src/store/tail/view.js';
import { itemsOf } from '../support/catalogue.js';

const id = fc.oneof(fc.nat(150).map(String), fc.constantFrom('é', '😀', 'a b'));
const change = fc.record({ id, removes: fc.boolean(), quality: fc.constantFrom(1, 1, 1, 2) });

function contents(items) {
  const vector = new Float32Array(1);
  const rows = Array.from({ length: items.vectors.count }, (_, row) => row);
  for (const row of rows) expect(items.rowOf(items.idOf(row)) === row).toBe(!items.changes?.isRemoved(row));
  return rows
    .filter((row) => !items.changes?.isRemoved(row))
    .map((row) => {
      items.vectors.read(row, 1, vector, 0);
      return [items.idOf(row), [vector[0], items.quality?.[row] ?? 1, items.metadataOf(row)]];
    });
}

test('every snapshot holds the items of its moment, whatever is changed afterwards', () => {
  const changes = fc.array(change, { maxLength: 400, size: 'max' });
  const property = fc.property(changes, fc.boolean(), (list, weighted) => {
    const base = itemsOf([[0], [1], [2]], { quality: weighted ? [3, 3, 3] : undefined });
    const model = new Map(contents(base));
    const tail = new Tail(base);
    const moments = list.map(({ id, removes, quality }, step) => {
      const item = { id, vector: Float32Array.of(step), quality, metadata: JSON.stringify({ step }) };
      expect(removes ? tail.remove(id) : tail.put(item)).toBe(model.delete(id));
      if (!removes) model.set(id, [step, quality, { step }]);
      return [tail.snapshot(), [...model]];
    });
    for (const [snapshot, expected] of moments.filter((_, step) => step % 23 === 0)) {
      expect(contents(withTail(base, snapshot))).toEqual(expected);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});
