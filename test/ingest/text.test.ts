import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { expect, it } from 'vitest';
import { POINT, scanNumber } from '../../src/ingest/text/number.js';
import { expected, fixture, ingest, refusal } from './helpers.js';

const table = (ids) => `id,d0,d1\n${ids.map((id, row) => `${id},${row}.5,1\n`).join('')}`;

it.each(['utf-8', 'utf-16le', 'utf-16be', 'utf-32le', 'utf-32be'])('reads %s by its mark', async (encoding) => {
  const ids = ['Ünï', '商品😀'];
  for (const text of [table(ids), JSON.stringify(ids.map((id) => ({ id, vector: [id.length] })))]) {
    expect(await ingest(iconv.encode(`\ufeff${text}`, encoding))).toMatchObject({
      ids,
      source: { encoding },
      warnings: [],
    });
  }
});

it.each(['utf-16le', 'utf-16be'])('reads %s without a mark', async (encoding) => {
  expect(await ingest(iconv.encode(table(['é']), encoding))).toMatchObject({ ids: ['é'], source: { encoding } });
});

it.each([
  ['windows-1252', ['Crème brûlée', 'Größe', '5 € “net”']],
  ['windows-1251', ['красные кроссовки для бега', 'зимняя куртка с капюшоном', 'новое платье на лето']],
  [
    'windows-1250',
    [
      'żółta łódź podwodna',
      'gęś z jabłkami się piecze',
      'świeże pieczywo i masło',
      'książka dla dzieci',
      'część piąta',
      'różowa sukienka na święta',
    ],
  ],
  ['shift_jis', ['これは赤いランニングシューズです', 'あたたかい冬のジャケット']],
  ['gb18030', ['这是一个红色的跑步鞋', '我们在中国有很多新的产品']],
])('detects %s, and says so', async (encoding, ids) => {
  const read = await ingest(iconv.encode(table(ids), encoding));
  expect(read).toMatchObject({ ids, source: { encoding }, warnings: [expect.stringContaining(encoding)] });
});

it('asks for a code page that it cannot tell', async () => {
  const file = iconv.encode(table(['a', 'чай']), 'windows-1251');
  expect(await refusal(file)).toMatch(/^ambiguous_file: Line 3 .*`encoding`/);
  expect(await ingest(file, { encoding: 'cp1251' })).toMatchObject({ ids: ['a', 'чай'], warnings: [] });
  expect(await refusal(file, { encoding: 'utf8' })).toMatch(/^invalid_file: Line 3/);
  expect(await refusal(file, { encoding: 'klingon' })).toMatch(/^invalid_request: .*"klingon"/);
});

it('names the line of a stray byte in UTF-8', async () => {
  const file = Buffer.concat([Buffer.from(table(['é', 'ü'])), Buffer.from('\xe9,1,2\n', 'latin1')]);
  expect(await refusal(file)).toMatch(/^invalid_file: Line 4 is not valid UTF-8/);
});

it.each(['v1_f4.npy', 'list_f32_snappy.parquet', 'pandas_list_unnamed_index.csv', 'expected.json'])(
  'reads %s gzipped',
  async (name) => {
    const read = await ingest(gzipSync(fixture(name)));
    expect(read).toMatchObject({ vectors: expected.vectors, source: { compression: 'gzip' } });
  },
);

it('refuses gzip that is cut off, damaged, or too large once unpacked', async () => {
  const file = gzipSync('1,2\n'.repeat(1e5));
  expect(await refusal(file.subarray(0, -4))).toMatch(/gzip file is cut off/);
  expect(await refusal(file.with(-6, file.at(-6) ^ 1))).toMatch(/gzip file is damaged/);
  expect(await refusal(file, { limits: { uploadBytes: 1e5 } })).toMatch(/^too_large: Once unpacked/);
});

it.each([
  [`PK\x03\x04${'\0'.repeat(26)}arr_0.npy`, /zip file is cut off/],
  ['\x80\x04\x95', /pickle/],
  ['\x89HDF\r\n', /HDF5/],
  ['<!DOCTYPE html>', /web page/],
  ['\0\x01\x02\x03\x04\x05\x06\x07', /binary/],
  [' \n\n', /no items|empty/],
])('says what %j is', async (bytes, message) => {
  expect(await refusal(Buffer.from(bytes, 'latin1'))).toMatch(message);
});

it('warns of duplicate vectors', async () => {
  expect((await ingest('[[1,2],[2,1],[1,2],[1,2]]')).warnings).toEqual([
    expect.stringMatching(/^2 of the 4 .*duplicate/),
  ]);
});

it('scans any decimal to the float32 that Number gives', () => {
  const halfway = fc.integer({ min: 2 ** 23, max: 2 ** 24 }).map((whole) => ((whole + 0.5) / 2 ** 30).toPrecision(30));
  const decimal = fc.stringMatching(/^[-+]?(\d{1,25}(\.\d{0,25})?|\.\d{1,50})([eE][-+]?\d{1,2})?$/);
  const out = new Float64Array(1);
  fc.assert(
    fc.property(fc.oneof(decimal, halfway, fc.double({ noNaN: true, noDefaultInfinity: true }).map(String)), (text) => {
      const end = scanNumber(Buffer.from(`${text},5`), 0, text.length + 2, POINT, out, 0);
      return end === text.length && Object.is(Math.fround(out[0]), Math.fround(Number(text)));
    }),
    { seed: 7, numRuns: 5000 },
  );
});
