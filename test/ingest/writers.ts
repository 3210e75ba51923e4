// Small files in the binary formats, written from their specifications.
import { float32, list, tableFromArrays, tableToIPC, utf8 } from '@uwdata/flechette';
import { zipSync } from 'fflate';
import { npy, npyHeader } from './helpers.js';

export const floats = (values) => Buffer.from(Float32Array.from(values).buffer);
export const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);

export function zip(files, level = 6) {
  const entries = Object.entries(files).map(([name, content]) => [name, Buffer.from(content)]);
  return Buffer.from(zipSync(Object.fromEntries(entries), { level, mtime: '2020-01-01' }));
}

/** One frame of raw blocks, with no checksum. */
export function zstd(content) {
  const bytes = Buffer.from(content);
  const header = Buffer.alloc(3);
  header.writeUIntLE((bytes.length << 3) | 1, 0, 3);
  return Buffer.concat([words(0xfd2fb528), Buffer.from([0, 0x38]), header, bytes]);
}

export function textArray(texts) {
  const width = Math.max(...texts.map((text) => [...text].length));
  const cells = texts.map((text) =>
    words(...Array.from({ length: width }, (_, i) => [...text][i]?.codePointAt(0) ?? 0)),
  );
  return Buffer.concat([npyHeader(`'<U${width}'`, `${texts.length},`), ...cells]);
}

export const npz = (vectors, ids, level = 0) =>
  zip({ 'ids.npy': textArray(ids), 'embeddings.npy': npy(vectors) }, level);

/** `tensors` maps a name to its type, shape and bytes. */
export function safetensors(tensors) {
  const header = { __metadata__: { format: 'pt' } };
  let end = 0;
  for (const [name, [dtype, shape, bytes]] of Object.entries(tensors)) {
    header[name] = { dtype, shape, data_offsets: [end, end + bytes.length] };
    end += bytes.length;
  }
  const json = Buffer.from(JSON.stringify(header));
  return Buffer.concat([words(json.length, 0), json, ...Object.values(tensors).map(([, , bytes]) => bytes)]);
}

export const tensor = (vectors) => ['F32', [vectors.length, vectors[0].length], floats(vectors.flat())];

export const vecs = (vectors, encode = floats) =>
  Buffer.concat(vectors.flatMap((vector) => [words(vector.length), encode(vector)]));

export const fbin = (vectors, encode = floats) =>
  Buffer.concat([words(vectors.length, vectors[0].length), encode(vectors.flat())]);

export const word2vec = (vectors, ids, end = '\n') =>
  Buffer.concat([
    Buffer.from(`${vectors.length} ${vectors[0].length}\n`),
    ...vectors.flatMap((vector, row) => [Buffer.from(`${ids[row]} `), floats(vector), Buffer.from(end)]),
  ]);

export function arrow(columns, { format = 'file', types = {}, ...options } = {}) {
  const table = tableFromArrays(columns, {
    types: { id: utf8(), embedding: list(float32()), ...types },
    maxBatchRows: 5,
    ...options,
  });
  return Buffer.from(tableToIPC(table, { format }));
}

/** `sheets` maps a name to its rows. A cell is a number, a text, a boolean, null, or `{ value, style }`. */
export function xlsx(sheets) {
  const strings = [];
  const escaped = (text) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('\r', '_x000D_');
  const cell = (value, column, row) => {
    const place = `r="${String.fromCharCode(65 + column)}${row + 1}"`;
    if (value === null) return '';
    if (typeof value === 'string') return `<c ${place} t="s"><v>${strings.push(value) - 1}</v></c>`;
    if (typeof value === 'boolean') return `<c ${place} t="b"><v>${Number(value)}</v></c>`;
    return `<c ${place} s="${value.style ?? 0}"><f>1+1</f><v>${value.value ?? value}</v></c>`;
  };
  const names = Object.keys(sheets);
  const parts = Object.values(sheets).map((rows, i) => [
    `xl/worksheets/sheet${i}.xml`,
    `<worksheet><sheetData>${rows.map((cells, row) => `<row r="${row + 1}">${cells.map((value, column) => cell(value, column, row)).join('')}</row>`).join('')}</sheetData></worksheet>`,
  ]);
  const link = (id, type, target) => `<Relationship Id="${id}" Type="relationships/${type}" Target="${target}"/>`;
  const links = names.map((_, i) => link(`s${i}`, 'worksheet', `worksheets/sheet${i}.xml`));
  return zip({
    'xl/workbook.xml': `<workbook><sheets>${names.map((name, i) => `<sheet name="${name}" r:id="s${i}"/>`).join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${links.join('')}${link('t', 'sharedStrings', '/xl/text.xml')}${link('u', 'styles', 'styles.xml')}</Relationships>`,
    'xl/styles.xml':
      '<styleSheet><numFmts><numFmt numFmtId="164" formatCode="00000"/></numFmts><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="164"/></cellXfs></styleSheet>',
    ...Object.fromEntries(parts),
    'xl/text.xml': `<sst>${strings.map((text) => `<si><t>${escaped(text)}</t><rPh><t>guide</t></rPh></si>`).join('')}</sst>`,
  });
}

/** A file in each binary format, by the `format` that it has and a variant. All but the bare ones hold the ids. */
export function binaryFiles(vectors, ids) {
  const lines = ids.map((id, row) => `${id},"[${vectors[row]}]"\n`);
  const part = (...range) => `id,embedding\n${lines.slice(...range).join('')}`;
  return {
    'npz stored': npz(vectors, ids),
    'npz deflated': npz(vectors, ids, 6),
    'arrow file': arrow({ id: ids, embedding: vectors }),
    'arrow stream': arrow({ id: ids, embedding: vectors }, { format: 'stream' }),
    'word2vec-binary': word2vec(vectors, ids),
    'word2vec-binary unbroken': word2vec(vectors, ids, ''),
    xlsx: xlsx({
      items: [['id', ...vectors[0].map((_, i) => `d${i}`)], ...ids.map((id, row) => [id, ...vectors[row]])],
    }),
    'csv zstd': zstd(part(0)),
    'csv zip': zip({ 'items.csv': part(0) }),
    'csv parts': zip({ 'out/part-00001.csv': part(2), 'out/part-00000.csv': part(0, 2), 'out/_SUCCESS': '' }),
    'arrow bare': arrow({ embedding: vectors }),
    'safetensors bare': safetensors({ weight: tensor(vectors) }),
    'fvecs bare': vecs(vectors),
    'fbin bare': fbin(vectors),
  };
}
