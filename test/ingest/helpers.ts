import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect } from 'vitest';
import { DppError } from '../../src/errors.js';
import { ingestFile } from '../../src/ingest/ingest.js';
import { DEFAULT_LIMITS } from '../../src/limits.js';
import { loadItems } from '../../src/store/items/load.js';
import { openItems } from '../../src/store/items/table.js';

export const fixture = (name) => readFileSync(new URL(`../fixtures/formats/${name}`, import.meta.url));
export const expected = JSON.parse(fixture('expected.json').toString());
export const ndjson = (items) => items.map((item) => `${JSON.stringify(item)}\n`).join('');

/** Ingests `content` and reads everything back. Whatever the outcome, no stray file may remain. */
export async function ingest(content, { limits = {}, refuseZeroVectors = false, onProgress, into, ...options } = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'dpp-ingest-'));
  const [upload, destination] = [join(folder, 'upload'), join(folder, 'items')];
  let files = ['upload'];
  try {
    writeFileSync(upload, content);
    const job = { upload, destination, options, limits: { ...DEFAULT_LIMITS, ...limits }, refuseZeroVectors };
    const result = await ingestFile({ ...job, onProgress, into });
    files = ['items', 'upload'];
    const table = openItems(await loadItems(destination, { resident: true }));
    const rows = Array.from({ length: result.count }, (_, row) => row);
    const vector = new Float32Array(result.dimensions);
    return {
      ...result,
      ids: rows.map((row) => table.idOf(row)),
      vectors: rows.map((row) => {
        table.vectors.read(row, 1, vector, 0);
        return [...vector];
      }),
      quality: table.quality && [...table.quality],
      metadata: rows.map((row) => table.metadataOf(row)),
    };
  } finally {
    const left = readdirSync(folder).sort();
    rmSync(folder, { recursive: true });
    expect(left).toEqual(files);
  }
}

/** The error for a file that must be refused, as "code: message". */
export async function refusal(content, options) {
  const outcome = await ingest(content, options).catch((error) => error);
  expect(outcome).toBeInstanceOf(DppError);
  return `${outcome.code}: ${outcome.message}`;
}

const SETTERS = {
  f4: 'setFloat32',
  f8: 'setFloat64',
  i1: 'setInt8',
  i2: 'setInt16',
  i4: 'setInt32',
  i8: 'setBigInt64',
  u1: 'setUint8',
  u2: 'setUint16',
  u4: 'setUint32',
  u8: 'setBigUint64',
  // Given as bit patterns.
  f2: 'setUint16',
};

export function npyHeader(descr, shape, { fortran = false, version = 1 } = {}) {
  const text = `{'descr': ${descr}, 'fortran_order': ${fortran ? 'True' : 'False'}, 'shape': (${shape}), }\n`;
  const length = Buffer.alloc(version === 1 ? 2 : 4);
  length.writeUInt16LE(text.length);
  return Buffer.concat([Buffer.from('\x93NUMPY', 'latin1'), Buffer.from([version, 0]), length, Buffer.from(text)]);
}

export function npy(rows, { descr = '<f4', fortran = false, version = 1 } = {}) {
  const values = fortran ? rows[0].flatMap((_, column) => rows.map((row) => row[column])) : rows.flat();
  const size = Number(descr[2]);
  const data = new DataView(new ArrayBuffer(values.length * size));
  const setter = SETTERS[descr.slice(1)];
  values.forEach((value, i) => {
    data[setter](i * size, setter.includes('Big') ? BigInt(value) : value, descr[0] !== '>');
  });
  const header = npyHeader(`'${descr}'`, `${rows.length}, ${rows[0].length}`, { fortran, version });
  return Buffer.concat([header, new Uint8Array(data.buffer)]);
}
