import fc from 'fast-check';
import { expect, it } from 'vitest';
import { float32, matrixOf } from './arbitraries.js';
import { ingest, refusal } from './helpers.js';

const WORDS = ['the', ',', '"', 'of', '#', '007', 'на', '[CLS]', '"quoted"', 'a\u00a0b'];

it.each(['word2vec', 'glove'])('gives back any %s file', (format) =>
  fc.assert(
    fc.asyncProperty(matrixOf(float32), fc.constantFrom('\n', ' \n', '\r\n'), async (vectors, end) => {
      const lines = vectors.map((vector, row) => `${WORDS[row]} ${vector.map((v) => v.toExponential(9)).join(' ')}`);
      if (format === 'word2vec') lines.unshift(`${vectors.length} ${vectors[0].length}`);
      const ids = WORDS.slice(0, vectors.length);
      expect(await ingest(lines.join(end) + end)).toMatchObject({ ids, vectors, source: { format } });
    }),
    { seed: 5, numRuns: 40 },
  ),
);

it('keeps words that hold spaces, look like JSON or are numbers', async () => {
  expect((await ingest('[PAD] 0.5 1\n. . . 2 3.5\nb 4.5 5\n')).ids).toEqual(['[PAD]', '. . .', 'b']);
  expect((await ingest('2 2\n17 0.5 1\n4 2 3\n')).ids).toEqual(['17', '4']);
});

it.each([
  ['3 2\na 1 2\nb 3 4\n', /announces 3 words.*cut off/],
  ['2 2\na 1 2\nb 3\n', /Line 3 has 1 values/],
  ['a 1.5 2\nb 3.5 4 5\nc 1.5 2\n', /Line 2 has 3 values/],
  ['a 1.5 2\nb 3.5 nan\n', /"b", line 2.*"nan"/],
  ['99999999999 2\na 1 2\n', /^too_large/],
  ['1 2\na \0\0\x01?\0\0', /binary word2vec.*cut off/],
])('refuses %j', async (text, message) => {
  expect(await refusal(text)).toMatch(message);
});
