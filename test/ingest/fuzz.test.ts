import { readdirSync } from 'node:fs';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { DppError, ERROR_STATUS } from '../../src/errors.js';
import { pairTrailer } from '../../src/ingest/containers/pair.js';
import { expected, fixture, ingest, npy } from './helpers.js';
import { binaryFiles, vecs } from './writers.js';

// scripts/fuzz.mjs sets these for a longer run.
const run = { numRuns: Number(process.env.FUZZ_RUNS ?? 250), seed: Number(process.env.FUZZ_SEED ?? 8) };

const TOKENS = [
  ...'"\'\\,;\t |\n\r[]{}():.-+e09#\0é',
  '...',
  'NaN',
  '1e999',
  '""',
  'sep=',
  '9'.repeat(20),
  'id',
  'vector',
];
const edit = fc.record({
  at: fc.noBias(fc.nat()),
  remove: fc.constantFrom(0, 0, 1, 1, 3, 30),
  insert: fc.oneof(
    fc.constantFrom('', ...TOKENS).map((token) => Buffer.from(token)),
    fc.uint8Array({ maxLength: 5 }),
  ),
});

function apply(bytes, { at, remove, insert }, overwrite = false) {
  const start = at % (bytes.length + 1);
  return Buffer.concat([
    bytes.subarray(0, start),
    insert,
    bytes.subarray(start + (overwrite ? insert.length : remove)),
  ]);
}

/** The items, or undefined after a 4xx. Anything else fails. */
function attempt(file) {
  return ingest(file).catch((error) => {
    if (!(error instanceof DppError && ERROR_STATUS[error.code] < 500)) throw error;
  });
}

const { ids } = expected;
const vectors = expected.vectors.map((vector) => vector.slice(0, 4));
const rows = (write) => ids.map((id, row) => write(id, vectors[row]));
const json = (id, vector) => JSON.stringify({ id, vector });

/** A head, a text for each item, what joins them, and a tail. */
const TEXTS = {
  json: ['[', rows(json), ',', ']'],
  ndjson: ['', rows(json), '\n', '\n'],
  map: ['{', rows((id, vector) => `"${id}":[${vector}]`), ',', '}'],
  csv: ['id,price,d0,d1,d2,d3\n', rows((id, vector) => `${id},3,${vector}`), '\n', '\n'],
  excel: ['id;a;b;c;d\r\n', rows((id, vector) => [id, ...vector].join(';').replaceAll('.', ',')), '\r\n', ''],
  cells: ['id,embedding\n', rows((id, vector) => `${id},"[${vector.join(', ')}]"`), '\n', '\n'],
  savetxt: ['', rows((_, vector) => vector.join(' ')), '\n', '\n'],
  glove: ['', rows((id, vector) => [id, ...vector].join(' ')), '\n', '\n'],
  word2vec: ['12 4\n', rows((id, vector) => [id, ...vector].join(' ')), '\n', '\n'],
};

it('damage to one item is refused, or leaves every other item right', () =>
  fc.assert(
    fc.asyncProperty(fc.constantFrom(...Object.keys(TEXTS)), fc.nat(11), edit, async (name, damaged, change) => {
      const [head, items, joint, tail] = TEXTS[name];
      const parts = items.map((item, row) => (row === damaged ? apply(Buffer.from(item), change) : item));
      const pieces = [head, ...parts.flatMap((part, row) => (row > 0 ? [joint, part] : [part])), tail];
      const read = await attempt(Buffer.concat(pieces.map((piece) => Buffer.from(piece))));
      if (!read) return;
      const others = (list) => [...list.slice(0, damaged), ...list.slice(list.length - (11 - damaged))];
      expect(others(read.vectors)).toEqual(others(vectors));
      if (name !== 'savetxt') expect(others(read.ids)).toEqual(others(ids));
    }),
    run,
  ));

const BINARY = binaryFiles(vectors, ids);
const MATRIX = npy(vectors);

const FILES = [
  ...Object.values(BINARY),
  vecs(
    vectors.map((_, row) => [row, 1, 2]),
    Buffer.from,
  ),
  Buffer.concat([
    MATRIX,
    Buffer.from(`id,n\n${rows((id) => `${id},1\n`).join('')}`),
    pairTrailer(MATRIX.length, false),
  ]),
  Buffer.from('// a\n[{"_id":{"$oid":"a"},"a":{"features":{"type":0,"size":3,"indices":[1],"values":[2]}}},]'),
  Buffer.from('a\t"x\\ty\t{1:0.5}/3\nb\t\\N\t{2:1}/3\n'),
  ...readdirSync(new URL('../fixtures/formats', import.meta.url))
    .sort()
    .map(fixture),
  ...Object.values(TEXTS).map(([head, items, joint, tail]) => Buffer.from(head + items.slice(0, 2).join(joint) + tail)),
  Buffer.from('{"result":{"points":[{"id":1,"vector":{"a":[1,2]},"payload":{"b":[{}]}}]}}'),
  Buffer.from('{"id":{"0":"a","1":"b"},"embedding":{"0":[1],"1":[2]}}'),
];

it('any damage to any file gives valid items or a 4xx', () =>
  fc.assert(
    fc.asyncProperty(
      fc.noBias(fc.nat(FILES.length - 1)),
      fc.array(edit, { minLength: 1, maxLength: 4 }),
      fc.boolean(),
      async (index, changes, overwrite) => {
        const read = await attempt(changes.reduce((bytes, change) => apply(bytes, change, overwrite), FILES[index]));
        if (!read) return;
        expect(read.vectors.flat().every(Number.isFinite)).toBe(true);
        expect(new Set(read.ids).size).toBe(read.count);
      },
    ),
    run,
  ));

it('damage to a file with checksums is refused, or changes no item', () =>
  fc.assert(
    fc.asyncProperty(fc.constantFrom('npz stored', 'npz deflated', 'xlsx', 'csv zip'), edit, async (name, change) => {
      // Names have no checksum, and are at the end.
      const read = await attempt(apply(BINARY[name], { ...change, at: change.at % (BINARY[name].length >> 1) }, true));
      if (read) expect([read.ids, read.vectors]).toEqual([ids, vectors]);
    }),
    { ...run, numRuns: Math.ceil(run.numRuns / 4) },
  ));
