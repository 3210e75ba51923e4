import fc from 'fast-check';
import { expect, it } from 'vitest';
import { orderFalling } from '../../src/linalg/order.js';

it('orders keys as a stable sort does, with NaN last', () => {
  const key = fc.oneof(fc.double(), fc.constantFrom(0, -0, 1, -1, Infinity, -Infinity, Number.NaN));
  const check = (keys) => {
    const beats = (a, b) => Number(keys[a] > keys[b] || (Number.isNaN(keys[b]) && !Number.isNaN(keys[a])));
    const expected = [...keys.keys()].sort((a, b) => beats(b, a) - beats(a, b));
    expect([...orderFalling(Float64Array.from(keys))]).toEqual(expected);
  };
  fc.assert(fc.property(fc.array(key, { maxLength: 150, size: 'max' }), check), { seed: 1 });
});
