import fc from 'fast-check';
import { expect, it } from 'vitest';
import { float32, matrixOf } from './arbitraries.js';
import { expected, fixture, ingest, npy, npyHeader, refusal } from './helpers.js';

it.each(['v1_f4', 'v2_f4', 'v3_f4', 'f2', 'fortran_f4', 'bigendian_f4', 'bigendian_fortran_f8'])(
  'reads %s as numpy wrote it',
  async (name) => {
    expect(await ingest(fixture(`${name}.npy`))).toMatchObject({
      vectors: expected.vectors,
      source: { format: 'npy' },
    });
  },
);

it.each([
  ['f4', float32],
  ['f8', fc.double({ min: -1e38, max: 1e38, noNaN: true })],
  ['i1', fc.integer({ min: -128, max: 127 })],
  ['i2', fc.integer({ min: -32768, max: 32767 })],
  ['i4', fc.integer()],
  ['i8', fc.maxSafeInteger()],
  ['u1', fc.nat(255)],
  ['u2', fc.nat(65535)],
  ['u4', fc.integer({ min: 0, max: 2 ** 32 - 1 })],
  ['u8', fc.maxSafeNat()],
])('gives back any %s matrix', (type, value) =>
  fc.assert(
    fc.asyncProperty(
      matrixOf(value),
      fc.record({
        descr: fc.constantFrom(`<${type}`, `>${type}`),
        fortran: fc.boolean(),
        version: fc.constantFrom(1, 2, 3),
      }),
      async (rows, layout) => {
        expect((await ingest(npy(rows, layout))).vectors).toEqual(rows.map((row) => row.map(Math.fround)));
      },
    ),
    { seed: 2, numRuns: 12 },
  ),
);

it('decodes the edges of float16', async () => {
  const read = await ingest(npy([[0x0001, 0x03ff, 0x0400, 0x7bff, 0xc000]], { descr: '>f2' }));
  expect(read.vectors).toEqual([[2 ** -24, 1023 * 2 ** -24, 2 ** -14, 65504, -2]]);
  expect(await refusal(npy([[0x7c00]], { descr: '<f2' }))).toMatch(/Infinity/);
});

it.each([false, true])('reads a file of several blocks (Fortran order: %s)', async (fortran) => {
  const [count, dimensions] = [2100, 1024];
  const values = new Float64Array(count * dimensions);
  for (let row = 0; row < count; row++) {
    for (let column = 0; column < dimensions; column++) {
      values[fortran ? column * count + row : row * dimensions + column] = row * dimensions + column;
    }
  }
  const header = npyHeader("'<f8'", `${count}, ${dimensions}`, { fortran });
  const { vectors } = await ingest(Buffer.concat([header, new Uint8Array(values.buffer)]));
  expect(vectors).toHaveLength(count);
  expect(vectors.findIndex((vector, row) => vector.some((value, i) => value !== row * dimensions + i))).toBe(-1);
});

it('refuses a file cut off anywhere', async () => {
  const file = npy([[1], [2]]);
  for (let length = 6; length < file.length; length++) {
    expect(await refusal(file.subarray(0, length))).toMatch(/^invalid_file: .*cut off/);
  }
});

it.each([
  [npyHeader("'|O'", '2,'), /pickled/],
  [npyHeader("'<c8'", '2, 2'), /complex/],
  [npyHeader("[('a', '<f4')]", '2,'), /structured/],
  [npyHeader("'<f4'", '10,'), /shape \(10,\)/],
  [npyHeader("'<f4'", '2, 3, 4'), /shape \(2, 3, 4\)/],
  [npyHeader("'<f4'", '-2, 3'), /malformed/],
  [npyHeader("'<f4'", '0, 3'), /no items/],
  [npyHeader("'<f4'", '3, 0'), /empty vector/],
  [npyHeader("'<f4'", '1, 1', { version: 4 }), /version 4/],
  [npyHeader("'<f4'", `${2 ** 40}, 2`), /^too_large: .*1099511627776 items/],
  [npyHeader("'<f4'", `2, ${2 ** 40}`), /^too_large: .*dimensions/],
  [Buffer.concat([npy([[1]]), npy([[2]])]), /several arrays/],
  [npy([[1], [2], [Number.NaN]]), /Item 2 has NaN at position 0/],
  [npy([[1], [Number.NEGATIVE_INFINITY]]), /Item 1 has -Infinity/],
  [npy([[1], [1e39]], { descr: '<f8' }), /Item 1 .*float32/],
])('refuses what is not a matrix of finite numbers (%#)', async (file, message) => {
  expect(await refusal(file)).toMatch(message);
});
