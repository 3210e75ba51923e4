import { closeSync, mkdtempSync, openSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { crc32 } from 'node:zlib';
import fc from 'fast-check';
import { afterAll, describe, expect, it } from 'vitest';
import { DamagedFileError, NewerFormatError } from '../../../src/store/items/errors.js';
import { loadItems, readItemsHeader } from '../../../src/store/items/load.js';
import { openItems } from '../../../src/store/items/table.js';
import { ItemsWriter } from '../../../src/store/items/writer.js';
import { itemLists } from '../../ingest/arbitraries.js';

const folder = mkdtempSync(join(tmpdir(), 'dpp-items-'));
const path = join(folder, 'items');
afterAll(() => rmSync(folder, { recursive: true }));

const VERSION_1 = fileURLToPath(new URL('version-1.items', import.meta.url));
const VERSION_1_ITEMS = [
  { id: 'a', vector: [1, 2] },
  { id: 'Ünï 商品', vector: [3, 4], quality: 0.5, metadata: { tags: ['x'] } },
  { id: '007', vector: [5, 6] },
];

function write(items) {
  const writer = new ItemsWriter(path);
  for (const { vector, id, quality, metadata } of items) {
    writer.add(Float32Array.from(vector), id, quality, JSON.stringify(metadata));
  }
  writer.finish(items[0].vector.length);
}

describe.each([true, false])('resident: %s', (resident) => {
  async function expectItems(file, items) {
    const fd = openSync(file, 'r');
    const table = openItems(structuredClone(await loadItems(file, { resident })), resident ? undefined : fd);
    items.forEach((item, row) => {
      const out = new Float32Array(item.vector.length + 1);
      table.vectors.read(row, 1, out, 1);
      expect([...out]).toEqual([0, ...item.vector]);
      expect([table.idOf(row), table.rowOf(item.id)]).toEqual([item.id, row]);
      expect(table.quality?.[row] ?? 1).toBe(item.quality ?? 1);
      expect(table.metadataOf(row)).toEqual(item.metadata);
    });
    closeSync(fd);
  }

  it('gives back any items', () =>
    fc.assert(
      fc.asyncProperty(itemLists, async (items) => {
        write(items);
        await expectItems(path, items);
      }),
      { seed: 3, numRuns: 50 },
    ));

  it('reads a stored file of version 1', () => expectItems(VERSION_1, VERSION_1_ITEMS));

  it('notices any changed byte, any cut and any addition', async () => {
    const sound = readFileSync(VERSION_1);
    const damaged = [...sound.keys()].flatMap((at) => [sound.with(at, sound[at] ^ 4), sound.subarray(0, at)]);
    for (const bytes of [...damaged, Buffer.concat([sound, Buffer.alloc(1)])]) {
      writeFileSync(path, bytes);
      await expect(loadItems(path, { resident })).rejects.toThrow(DamagedFileError);
    }
  });
});

it('names a newer version', async () => {
  const bytes = readFileSync(VERSION_1);
  bytes.writeUInt32LE(2, 8);
  bytes.writeUInt32LE(crc32(bytes.subarray(0, 124)), 124);
  writeFileSync(path, bytes);
  await expect(loadItems(path, { resident: true })).rejects.toThrow(NewerFormatError);
  await expect(readItemsHeader(path)).rejects.toThrow(/version 2/);
});

it('stores only vectors for numbered items, and knows them by their exact decimal', async () => {
  write(Array.from({ length: 20 }, (_, row) => ({ id: String(row), vector: [row], quality: 1 })));
  const shared = await loadItems(path, { resident: true });
  expect(await readItemsHeader(path)).toEqual({ count: 20, dimensions: 1, bytes: 80 });
  expect(shared.bytes).toBe(80);
  const table = openItems(shared);
  expect(table.quality).toBeNull();
  expect(['0', '19'].map(table.rowOf)).toEqual([0, 19]);
  for (const id of ['20', '-1', '-0', '01', '1.0', '1e1', ' 1', '']) expect(table.rowOf(id)).toBe(-1);
});

it('leaves vectors on disk when asked, and then needs the file', async () => {
  write([{ vector: [1, 2] }]);
  const shared = await loadItems(path, { resident: false });
  expect(shared.bytes).toBe(0);
  expect(() => openItems(shared)).toThrow(/descriptor/);
});

it('finds each of many ids, and no other', async () => {
  const ids = Array.from({ length: 50_000 }, (_, row) => (row < 100 ? String(row) : `${row % 2 ? 'é' : 'e'}${row}`));
  write(ids.map((id) => ({ id, vector: [1] })));
  const table = openItems(await loadItems(path, { resident: true }));
  expect(ids.filter((id, row) => table.rowOf(id) !== row || table.rowOf(`${id}x`) !== -1)).toEqual([]);
});
