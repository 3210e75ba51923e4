import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readState, writeState } from '../../src/store/state/file.js';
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
