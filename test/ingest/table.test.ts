import fc from 'fast-check';
import { expect, it } from 'vitest';
import { anyId, float32, matrixOf } from './arbitraries.js';
import { expected, fixture, ingest, refusal } from './helpers.js';

const NUMBERED = expected.ids.map((_, row) => String(row));
const AB = {
  ids: ['a', 'b'],
  vectors: [
    [0.5, -1.25],
    [2, 0.75],
  ],
};
const BARE = { ...AB, ids: ['0', '1'] };

it.each([
  ['pandas_list_unnamed_index.csv', expected.ids],
  ['pandas_ndarray.csv', expected.ids],
  ['pandas_numpy2_scalars.csv', expected.ids],
  ['pandas_resaved_unnamed0.csv', expected.ids],
  ['pandas_wide_numeric_header.csv', NUMBERED],
  ['pandas_wide_unnamed_index.csv', NUMBERED],
  ['numpy_savetxt.txt', NUMBERED],
])('reads %s', async (name, ids) => {
  const read = await ingest(fixture(name));
  expect(read).toMatchObject({ ids, warnings: [], source: { metadataFields: [] } });
  expect(read.vectors).toEqual(expected.vectors.map((vector) => vector.map((value) => expect.closeTo(value, 7))));
});

it('refuses vectors that pandas shortened, with advice', async () => {
  expect(await refusal(fixture('pandas_ndarray_truncated_1536.csv'))).toMatch(/line 2.*"\.\.\.".*to_parquet/);
});

const quote = (cell) => `"${cell.replaceAll('"', '""')}"`;

it('gives back any table', () =>
  fc.assert(
    fc.asyncProperty(
      matrixOf(float32),
      fc.uniqueArray(
        anyId.filter((id) => id.trim() !== '' && !/\p{Cc}/u.test(id.replaceAll('\n', ''))),
        { minLength: 10, maxLength: 10 },
      ),
      fc.constantFrom(',', ';', '\t', '|'),
      fc.constantFrom('\n', '\r\n', '\r'),
      fc.constantFrom(undefined, '[, ]', '[ ]', '{,}'),
      async (vectors, ids, delimiter, end, cell) => {
        const number = (value) => (delimiter === ';' ? String(value).replace('.', ',') : String(value));
        const cells = (vector) =>
          cell ? [quote(cell[0] + vector.join(cell.slice(1, -1)) + cell.at(-1))] : vector.map(number);
        const names = cell ? ['embedding'] : vectors[0].map((_, i) => `dim_${i}`);
        const rows = [['id', ...names], ...vectors.map((vector, row) => [quote(ids[row]), ...cells(vector)])];
        const read = await ingest(rows.map((row) => row.join(delimiter) + end).join(''));
        expect([read.ids, read.vectors]).toEqual([ids.slice(0, vectors.length), vectors]);
      },
    ),
    { seed: 4, numRuns: 120 },
  ));

it.each([
  ['Excel in German', 'sep=;\r\nMy export;;\r\n;;\r\nID;Dim 1;Dim 2\r\na;0,5;-1,25\r\n\r\nb;2;7,5E-01\r\n;;\r\n', AB],
  ['quoted decimal commas', 'id,x,y\na,"0,5","-1,25"\nb,2,"0,75"', AB],
  ["R's write.csv", '"","V1","V2"\n"a",0.5,-1.25\n"b",2,0.75\n', AB],
  ["R's write.table", '"V1" "V2"\n"a" 0.5 -1.25\n"b" 2 0.75\n', AB],
  ['spaces and trailing delimiters', 'id , d0 , d1,\n a , 0.5 , −1.25,\n b, 2, 0.75,\n', AB],
  ['columns in any order', 'd10,id,d9\n-1.25,a,0.5\n0.75,b,2\n', AB],
  ['names beside numbered columns', 'id,0,1\na,0.5,-1.25\nb,2,0.75\n', AB],
  ['a second header above', 'item,position,\nid,x,y\na,0.5,-1.25\nb,2,0.75\n', AB],
  ['export details above', 'Export\nRows,2\n\nid,x,y\na,0.5,-1.25\nb,2,0.75\n', AB],
  ["accountants' negatives", 'id,x,y\na,0.5,1.25-\nb,2,0.75\n', AB],
  ['a first item of 1 and 0', 'a,1,0\nb,0.5,0.5\n', { ids: ['a', 'b'] }],
  ['a row of totals', 'id,x,y\na,0.5,-1.25\nb,2,0.75\nTotal,2.5,-0.5\n', AB],
  ['no header', 'a\t0.5\t-1.25\nb\t2\t0.75\n', AB],
  ['lists without quotes', 'id,vector\na,[0.5,-1.25]\nb,{2,0.75}\n', AB],
  ['PyTorch and R', 'id,vector\na,"tensor([ 0.5000, -1.2500], device=\'cuda:0\')"\nb,"c(2, 0.75)"\n', AB],
  ['1 × d arrays', 'id,vector\na,"array([[0.5, -1.25]], dtype=float32)"\nb,[[2.   0.75]]\n', AB],
  ['numbers in one cell', 'id,vector\na,0.5 -1.25\nb,2.0 0.75\n', AB],
  ['one column', 'embedding\n"[0.5, -1.25]"\n"[2, 0.75]"\n', BARE],
  ['printed arrays', '[ 0.5  -1.25]\n[2.   0.75]\n', BARE],
  ['savetxt with remarks', '# made by a model\n  0.5  -1.25\n  2.0   0.75\n# the end\n', BARE],
  ['savetxt with a header', '# x,y\n0.5,-1.25\n2,0.75\n', BARE],
  ['one dimension', '0.5\n2\n', { vectors: [[0.5], [2]] }],
  ['one item', '0.5,2\n', { vectors: [[0.5, 2]] }],
  [
    'whole numbers',
    '5,1\n2,7\n',
    {
      vectors: [
        [5, 1],
        [2, 7],
      ],
    },
  ],
  ['a numbered header over whole numbers', '0,1,2,3,4,5,6,7\n4,5,6,4,5,6,4,5\n', { count: 1, dimensions: 8 }],
  ["a filtered frame's index", ',0,1\n4,0.5,-1.25\n9,2,0.75\n', { ...AB, ids: ['4', '9'] }],
  ['ids of digits', 'id,x\n007,1\n9007199254740993,2\n="010",3\n', { ids: ['007', '9007199254740993', '010'] }],
  ['a quote inside a cell', 'id\tx\n"Weird" Al\t1\n5" nail\t2\n', { ids: ['"Weird" Al', '5" nail'] }],
])('reads %s', async (_, text, items) => {
  expect(await ingest(text)).toMatchObject(items);
});

it('types metadata, and keeps it out of the vector', async () => {
  const read = await ingest(
    'id,price,zip,new,tags,country,quality,metadata,dim_0,dim_1\n' +
      `a,"1,234.5",01234,TRUE,"['x', 'y']",NA,2,"{""n"": 1}",0.5,-1.25\n` +
      'b,n/a,90210,false,[],DE,,,2,0.75\n',
  );
  expect(read).toMatchObject({ ...AB, quality: [2, 1], warnings: [] });
  expect(read.metadata).toEqual([
    { price: 1234.5, zip: '01234', new: true, tags: ['x', 'y'], country: 'NA', n: 1 },
    { zip: '90210', new: false, tags: [], country: 'DE' },
  ]);
  expect(read.source).toMatchObject({ format: 'csv', encoding: 'utf-8', idField: 'id', vectorField: 'dim_0,dim_1' });
});

it('warns of a cell that does not fit its column', async () => {
  const read = await ingest('price,d0,d1\n1,1,2\n2,3,4\nabout 3,5,6\n');
  expect(read.metadata).toEqual([{ price: 1 }, { price: 2 }, { price: 'about 3' }]);
  expect(read.warnings).toEqual([expect.stringMatching(/"price".*line 4/)]);
});

it('reads prices as numbers if they are in one currency', async () => {
  const read = await ingest('price;cost;d0;d1\n1.234,50 €;$1;0,5;2\n2 €;£2;3;4\n');
  expect(read.metadata).toEqual([
    { price: 1234.5, cost: '$1' },
    { price: 2, cost: '£2' },
  ]);
});

it.each([
  ['0,1\n0.5,0.25\n', /Line 1 .*header=false/],
  [Array.from({ length: 10 }, (_, row) => `${row}.5,0.5,${row % 2}\n`).join(''), /vectorField=0\.\.1/],
])('warns of a guess about bare numbers (%#)', async (text, warning) => {
  expect((await ingest(text)).warnings).toEqual([expect.stringMatching(warning)]);
});

it('takes back a guessed id that repeats', async () => {
  expect((await ingest('doc_id,d0,d1\nx,1,2\ny,3,4\n')).ids).toEqual(['x', 'y']);
  const read = await ingest('doc_id,d0,d1\nx,1,2\nx,3,4\n');
  expect(read).toMatchObject({ ids: ['0', '1'], metadata: [{ doc_id: 'x' }, { doc_id: 'x' }] });
  expect(read.warnings).toEqual([expect.stringMatching(/"doc_id".*numbered/)]);
});

it.each([
  ['0,1\n1,0\n', { header: false }, { count: 2 }],
  ['17,0.5,1.5\n4,2.5,1\n9,1,1\n', { idField: '0' }, { ids: ['17', '4', '9'], dimensions: 2 }],
  ['17,0.5,1.5\n4,2.5,1\n9,1,1\n', { vectorField: '*' }, { dimensions: 3 }],
  ['age,height,weight\n30,1.5,60.5\n', { vectorField: 'height..weight' }, { metadata: [{ age: 30 }] }],
  ['text_0,text_1,image_0,image_1\n1,2,3,4\n', { vectorField: 'image_*' }, { vectors: [[3, 4]] }],
  ['a_vector,b_vector\n[1 2],[3 4]\n', { vectorField: 'b_vector' }, { vectors: [[3, 4]] }],
  ['x\ty\n1,250\t2,500\n', { decimal: 'comma' }, { vectors: [[1.25, 2.5]] }],
])('asks about %j, and %j settles it', async (text, options, items) => {
  expect(await refusal(text)).toMatch(new RegExp(`^ambiguous_file: .*\`${Object.keys(options)[0]}`));
  expect(await ingest(text, options)).toMatchObject(items);
});

it('takes a stated delimiter', async () => {
  expect(await ingest('a~0.5~-1.25\nb~2~0.75', { delimiter: '~' })).toMatchObject(AB);
  expect(await refusal('1,2', { delimiter: '5' })).toMatch(/^invalid_request: .*delimiter/);
});

it.each([
  ['id,d0,d1\na,1.5,2\nb,1.5', /Line 3 has 2 cells/],
  ['id,d0,d1\na,1.5,2\nb,1.5,2,3\n', /Line 3 has 4 cells/],
  ['id,d0,d1\na,,2\nb,1.5,2\n', /line 2.* nothing in column "d0"/],
  ['id,d0,d1\n"a\nb",1,2\nc,NaN,2\n', /line 4.*"NaN"/],
  ['id,d0,d1\na,1,2\nb,1e39,2\n', /line 3.*float32/],
  ['id,d0,d1\na,1,2\na,3,4\n', /line 3.*repeats/],
  ['0.5,oops,1.5\n1.5,2.5,3.5\n1.5,2.5,4.5\n', /line 1.*"oops"/],
  ['0.5 1.5\n1.5 2.5 3.5\n1.5 2.5 4.5\n', /Line 1 has 2 cells/],
  ['id,vector\na,\nb,[1 2]\n', /line 2.*no vector/],
  ['id,vector\na,[1 2]\nb,"[1,,2]"\n', /line 3.*position 1/],
  ['id,vector\na,[1 2]\nb,[1 2', /line 3.*closing/],
  ['id,vector\na,[1 2]\nb,"[1, 2', /cut off.*line 3/],
  ['id,d0,d1\n', /no items/],
  ['id,title,price\na,shoe,3\n', /No column holds vectors/],
])('refuses %j', async (text, message) => {
  expect(await refusal(text)).toMatch(message);
});

it('reads rows that straddle its buffer', async () => {
  const ids = Array.from({ length: 20_000 }, (_, row) => `é "${row}"\r\n`);
  const read = await ingest(`id,d0,d1\r\n${ids.map((id, row) => `${quote(id)},${row}.5,-1e2\r\n`).join('')}`);
  expect(read.count).toBe(ids.length);
  expect(ids.filter((id, row) => read.ids[row] !== id || String(read.vectors[row]) !== `${row}.5,-100`)).toEqual([]);
});
