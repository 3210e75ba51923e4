import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readExactly } from '../../src/store/items/io.js';
import { openState, readState, writeState } from '../../src/store/state/file.js';
import { Spill } from '../../src/store/state/spill.js';
import { tempFolder } from '../datasets/support.js';

test('plain data comes back equal, with its arrays in shared memory', async () => {
  const path = join(tempFolder(), 'state');
  const long = Float64Array.from({ length: 300_000 }, (_, at) => Math.sqrt(at));
  const small = {
    numbers: [0, -0, 5e-324, Number.NaN, Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY],
    lookalike: { type: 'Float64Array', section: 0, list: null, undefined: undefined, text: 'Ünï' },
    arrays: [new Uint8Array([1, 2, 3]), new Int32Array([-1, 7, 9]).subarray(1), new Float32Array(0)],
  };
  await writeState(path, { long, again: long, small }, 3);
  const state = await readState(path, 3);
  expect(state.small).toStrictEqual(small);
  expect(Buffer.from(state.long.buffer).equals(Buffer.from(long.buffer))).toBe(true);
  expect(state.long.buffer).toBeInstanceOf(SharedArrayBuffer);
  expect(state.again.buffer).toBe(state.long.buffer);
  expect(await readState(path, 4)).toBeUndefined();
});

test('what the format cannot hold is refused, not dropped', async () => {
  await expect(writeState(join(tempFolder(), 'state'), { lookup: new Map() }, 1)).rejects.toThrow('not a Map');
});

test('no flipped byte and no truncation gives a different state', async () => {
  const path = join(tempFolder(), 'state');
  const state = { weights: new Float64Array([1.5, 2.5]), size: 2 };
  await writeState(path, state, 1);
  const good = readFileSync(path);
  for (let at = 0; at < good.length; at++) {
    writeFileSync(path, good.with(at, good[at] ^ 1));
    const outcome = await readState(path, 1).catch((error) => error);
    if (outcome instanceof Error) expect(outcome.name).toMatch(/DamagedFileError|NewerFormatError/);
    else expect(outcome).toEqual(state);
    writeFileSync(path, good.subarray(0, at));
    await expect(readState(path, 1)).rejects.toMatchObject({ name: 'DamagedFileError' });
  }
});

const bulky = () => ({
  small: new Float64Array([1, 2]),
  parts: [{ bulk: Float32Array.from({ length: 400_000 }, (_, at) => at) }, { bulk: new Float64Array([0.1]) }],
});

test('bulk arrays stay on disk when there is no room, and are still verified', async () => {
  const path = join(tempFolder(), 'state');
  await writeState(path, bulky(), 1);
  expect(await openState(path, 1, 2e6)).toEqual({ value: bulky() });

  const { value, file } = await openState(path, 1, 1e6);
  expect(value.small).toEqual(bulky().small);
  const { fd, position, bytes } = value.parts[0].bulk;
  const last = new Float32Array(1);
  readExactly(fd, last, position + bytes - 4);
  expect(last[0]).toBe(399_999);
  await file.close();

  const good = readFileSync(path);
  writeFileSync(path, good.with(position + 2 ** 20 + 5, 77));
  await expect(openState(path, 1, 1e6)).rejects.toMatchObject({ name: 'DamagedFileError' });
});

test('a state whose bulk arrays were spilled is written as if they were in memory', async () => {
  const [plain, spilled, scratch] = ['plain', 'spilled', 'scratch'].map((name) => join(tempFolder(), name));
  await writeState(plain, bulky(), 1);
  const spill = await Spill.open(scratch);
  const state = bulky();
  expect(await Promise.all(state.parts.map((part) => spill.take(part)))).toEqual([1_600_000, 8]);
  expect(state.parts[0].bulk.fd).toBe(spill.file.fd);
  await writeState(spilled, state, 1);
  await spill.file.close();
  expect(readFileSync(spilled).equals(readFileSync(plain))).toBe(true);
});
