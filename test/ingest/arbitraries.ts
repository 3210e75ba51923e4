import fc from 'fast-check';

/** Without −0, which JSON.stringify drops. */
export const float32 = fc.float({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0);

export const matrixOf = (value) =>
  fc
    .integer({ min: 1, max: 6 })
    .chain((length) =>
      fc.array(fc.array(value, { minLength: length, maxLength: length }), { minLength: 1, maxLength: 10 }),
    );

export const anyId = fc.oneof(
  fc.string({ unit: 'binary', minLength: 1 }),
  fc.string({ unit: fc.constantFrom(...'"\\[]{},:;\n 01'), minLength: 1 }),
  fc.nat(12).map(String),
);

const metadata = fc
  .dictionary(fc.string(), fc.jsonValue({ maxDepth: 2 }), { minKeys: 1, maxKeys: 3 })
  .map((value) => JSON.parse(JSON.stringify(value)))
  .filter((value) => !/\d{16,}[,}\]]/.test(JSON.stringify(value)));

export const itemLists = matrixOf(float32).chain((vectors) =>
  fc
    .uniqueArray(
      fc.record(
        { id: anyId, quality: fc.double({ min: 1e-300, max: 1e15, noNaN: true }), metadata },
        { requiredKeys: ['id'] },
      ),
      { selector: (item) => item.id, minLength: vectors.length, maxLength: vectors.length },
    )
    .map((items) => items.map((item, row) => ({ ...item, vector: vectors[row] }))),
);
