// Catalogues with awkward text, as real programs write them, must come back the same or be refused.
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { DppError } from '../../src/errors.js';
import { ingest } from './helpers.js';
import { xlsx } from './writers.js';

const run = { numRuns: Number(process.env.FUZZ_RUNS ?? 600) / 10, seed: Number(process.env.FUZZ_SEED ?? 15) };

const PIECES = [...'"",;\t\n|\\\'#[]{}é商', ' ', '24"', ', ', '\r\n', '\\n', 'mug', 'Red', '1.5', '""'];
const pieces = fc.array(fc.constantFrom(...PIECES), { maxLength: 4 }).map((parts) => parts.join(''));
/** A word keeps it from being a number or a list, which a table would type. Bare cells lose their outer spaces. */
const text = fc.tuple(pieces, pieces).map(([before, after]) => `${before}x${after}`.trim());
const catalogues = fc
  .array(
    fc.record({
      id: fc.oneof(fc.constant('p'), text),
      title: text,
      vector: fc.array(fc.integer({ min: -99, max: 99 }), { minLength: 3, maxLength: 3 }),
    }),
    { minLength: 3, maxLength: 12 },
  )
  .map((items) =>
    items.map((item, row) => ({
      ...item,
      id: `${item.id}${row}`,
      vector: item.vector.map((value) => value / 8 + 1 / 16),
    })),
  );

const doubled = (cell) => `"${cell.replaceAll('"', '""')}"`;
const when = (pattern, quote) => (cell) => (pattern.test(cell) ? quote(cell) : cell);
const POSTGRES = { '\\': '\\\\', '\t': '\\t', '\n': '\\n', '\r': '\\r' };
const copyText = (cell) => cell.replace(/[\\\t\n\r]/g, (character) => POSTGRES[character]);
const spark = when(/[",\r\n]/, (cell) => `"${cell.replace(/["\\]/g, '\\$&')}"`);
const rEscaped = (cell) => `"${cell.replaceAll('"', '\\"')}"`;

function table(items, { names, row, cell, delimiter = ',', end = '\n' }) {
  const rows = [...(names ? [names] : []), ...items.map(row)];
  return rows
    .map(
      (cells) =>
        cells.map((each) => (typeof each === 'string' ? cell(each) : (each.bare ?? each))).join(delimiter) + end,
    )
    .join('');
}

const NAMES = ['id', 'title', 'embedding'];
const WIDE = ['id', 'title', 'V1', 'V2', 'V3'];
const listed =
  (separator) =>
  ({ id, title, vector }) => [id, title, `[${vector.join(separator)}]`];
const wide = ({ id, title, vector }) => [id, title, ...vector];
const numbered = (item, row) => [`${row + 1}`, ...wide(item)];
const commas = ({ id, title, vector }) => [
  id,
  title,
  ...vector.map((value) => ({ bare: `${value}`.replace('.', ',') })),
];

const DIALECTS = {
  'pandas CSV': {
    names: ['', ...NAMES],
    row: (item, row) => [row, ...listed(', ')(item)],
    cell: when(/[",\r\n]/, doubled),
  },
  'pandas TSV': { names: NAMES, row: listed(', '), cell: when(/["\t\r\n]/, doubled), delimiter: '\t' },
  'COPY in CSV': { names: NAMES, row: listed(','), cell: when(/[",\r\n]/, doubled) },
  'COPY in text': { names: NAMES, row: listed(','), cell: copyText, delimiter: '\t' },
  'COPY in text without a header': { row: listed(','), cell: copyText, delimiter: '\t' },
  Spark: { names: NAMES, row: listed(','), cell: spark },
  'Excel in German': { names: WIDE, row: commas, cell: when(/[";\r\n]/, doubled), delimiter: ';', end: '\r\n' },
  'Excel text': { names: WIDE, row: wide, cell: when(/[",\t\r\n]/, doubled), delimiter: '\t', end: '\r\n' },
  "R's write.csv": { names: ['', ...WIDE], row: numbered, cell: doubled },
  "R's write.table": { names: WIDE, row: numbered, cell: rEscaped, delimiter: ' ' },
};

/** Where two writers give the same bytes for different text, no reader can tell. */
const INDISTINCT = {
  // Without an escaped quote, `\\` is also what RFC 4180 writes for two backslashes.
  Spark: (texts) => texts.some((each) => each.includes('\\')) && !texts.some((each) => /"[^,\r\n"]/.test(each)),
  // R does not escape a backslash, so its own reader fails on one before a quote.
  "R's write.table": (texts) => texts.some((each) => /\\("|$)/.test(each)),
};

const WRITERS = {
  ...Object.fromEntries(Object.entries(DIALECTS).map(([name, dialect]) => [name, (items) => table(items, dialect)])),
  'Excel workbook': (items) => xlsx({ Sheet1: [WIDE, ...items.map(wide)] }),
};

it.each(Object.entries(WRITERS))('%s gives back the same items, or is refused', async (name, write) => {
  let [loaded, refused] = [0, 0];
  await fc.assert(
    fc.asyncProperty(catalogues, async (items) => {
      fc.pre(!INDISTINCT[name]?.(items.flatMap(({ id, title }) => [id, title])));
      const read = await ingest(write(items)).catch((error) => {
        if (!(error instanceof DppError)) throw error;
        refused++;
      });
      if (!read) return;
      loaded++;
      const found = read.ids.map((id, row) => ({
        id,
        title: Object.values(read.metadata[row] ?? {}).at(-1),
        vector: read.vectors[row],
      }));
      expect(found).toEqual(items);
    }),
    run,
  );
  expect(refused).toBeLessThan(loaded / 10);
});
