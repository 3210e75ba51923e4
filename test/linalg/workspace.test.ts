import { setImmediate } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { cholesky } from '../../src/linalg/cholesky.js';
import { gaussian, widen } from '../../src/linalg/distances.js';
import { vectorFrom } from '../../src/linalg/matrix.js';
import { dot, gram, multiplyVector } from '../../src/linalg/products.js';
import { floats, scratch, singles } from '../../src/linalg/workspace.js';
import { copyOf, randomSingles, stream, symmetricEigen } from './support.js';

const nextAddress = () => scratch(() => floats(1).byteOffset);

describe('the workspace', () => {
  it('aligns arrays and keeps them apart', () => {
    scratch(() => {
      const arrays = [singles(3), floats(1), floats(0), singles(1), floats(5)];
      for (const [i, array] of arrays.entries()) array.fill(i);
      expect(arrays.map((array) => array.byteOffset % 64)).toEqual([0, 0, 0, 0, 0]);
      expect(arrays.flatMap((array) => [...array])).toEqual([0, 0, 0, 1, 3, 4, 4, 4, 4, 4]);
    });
  });

  it('frees what a nested scratch allocated, also on a throw', () => {
    scratch(() => {
      const before = nextAddress();
      const failing = () => {
        floats(100);
        throw new Error('stop');
      };
      expect(() => scratch(failing)).toThrow('stop');
      expect(nextAddress()).toBe(before);
      floats(2);
      expect(nextAddress()).toBe(before + 64);
    });
  });

  it('keeps earlier views valid as it grows', () => {
    scratch(() => {
      const early = vectorFrom([1, 2, 3]);
      floats(3_000_000);
      const late = vectorFrom([4, 5, 6]);
      early[0] = 10;
      expect(dot(early, late)).toBe(68);
    });
  });

  it('gives the same bits below, across and above 2 GB', () => {
    const compute = (start) =>
      scratch(() => {
        floats(Math.max(start - nextAddress(), 0) / 8);
        const points = widen(randomSingles(37 * 5, stream(7)), 37, 5, null);
        const kernel = gram(points.points);
        gaussian(kernel, points, points, 0.5);
        const { values, vectors } = symmetricEigen(copyOf(kernel));
        cholesky(kernel);
        return [...vectors.data, ...multiplyVector(kernel, values)];
      });
    const low = compute(0);
    expect(low.every(Number.isFinite)).toBe(true);
    for (const start of [2 ** 31 - 8000, 2 ** 31 - 60_000, 3.5 * 2 ** 30]) expect(compute(start)).toEqual(low);
  });

  it('keeps a small memory, and drops a large one once the task ends', async () => {
    const kept = scratch(() => vectorFrom([3]));
    await setImmediate();
    expect(scratch(() => dot(kept, kept))).toBe(9);
    scratch(() => floats(10_000_000));
    await setImmediate();
    expect(() => scratch(() => dot(kept, kept))).toThrow('not in the workspace');
  });

  it('refuses what it cannot serve, and carries on', () => {
    expect(() => floats(1)).toThrow('only inside scratch()');
    scratch(() => {
      const x = vectorFrom([1, 2]);
      expect(() => floats(2 ** 29)).toThrow('holds 4096 MB');
      for (const length of [-1, 1.5, Number.NaN]) expect(() => floats(length)).toThrow('cannot have');
      expect(() => dot(x, new Float64Array(2))).toThrow('not in the workspace');
      expect(() => dot(x, new Float64Array(new SharedArrayBuffer(16)))).toThrow('not in the workspace');
      expect(() => dot(x, floats(1))).toThrow('has 1 entries, and needs 2');
      expect(dot(x, x)).toBe(5);
    });
  });
});
