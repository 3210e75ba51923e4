// For each native routine, a function that lays out random operands and returns the arguments.
import { wasm } from './arena.mjs';

function gramOf(arena, n, rank) {
  const gram = arena.output(n * n);
  wasm.gram(arena.floats(n * rank), gram, n, rank);
  return gram;
}

/** Some points nearly coincide, so that distances are computed both ways. */
function points(arena, rows, d) {
  const entry = (i) => Math.sin((i % (3 * d)) ** 2) + (Math.floor(i / d) % 2 ? 1 : 1e-3) * arena.random();
  const [wide, norms] = [arena.output(rows * d), arena.output(rows)];
  wasm.widen(arena.array(Float32Array, rows * d, entry).byteOffset, rows, d, 0, 0, wide, norms);
  return [wide, norms];
}

function reduced(arena, n) {
  const parts = [gramOf(arena, n, arena.size()), n, arena.output(n), arena.output(n - 1)];
  wasm.tridiagonalize(...parts, arena.output(4 * (n + 16)));
  return parts;
}

function sketchArguments(arena, rows, d) {
  const scale = (i) => [1, 1, 1, 0, 1e-35, 1e35, 1e6][Math.floor(i / d) % 7];
  const source = arena.array(Float32Array, rows * d, (i) => scale(i) * (arena.random() - 0.5));
  const bands = arena.array(Int8Array, Math.ceil(rows / 64) * 256 * (Math.ceil(d / 4) + 4), () => 0);
  return [source.byteOffset, rows, d, arena.floats(d), bands.byteOffset, arena.work(d + 1)];
}

function sketch(arena, rows, d) {
  const args = sketchArguments(arena, rows, d);
  wasm.sketchRows(...args);
  return args[4];
}

const EXPONENTS = [0, -0, 709.7, 710, -708.3, -709, 1e300, -1e300, Infinity, -Infinity, Number.NaN];

export const CASES = {
  transpose: (arena, rows, cols) => [arena.floats(rows * cols), rows, cols, arena.output(rows * cols)],
  addScaled: (arena, n) => [arena.floats(n), arena.random(), arena.floats(n), n],
  scaleEntries: (arena, n, m) => [arena.floats(n * m), n, m, arena.optional(n), arena.optional(m)],
  multiplyVector: (arena, n, m) => [arena.floats(n * m), n, m, arena.floats(m), arena.output(n)],
  multiplyTransposed: (arena, n, m, d) => [arena.floats(n * d), arena.floats(m * d), arena.output(n * m), n, m, d],
  gram: (arena, n, d) => [arena.floats(n * d), arena.output(n * n), n, d],
  widen(arena, n, d) {
    const source = arena.array(Float32Array, n * d).byteOffset;
    return [source, n, d, arena.optional(d), arena.below(2), arena.output(n * d), arena.output(n)];
  },
  gather(arena, n, d, stored) {
    const list = arena.array(Int32Array, n, () => arena.below(stored + 1)).byteOffset;
    const source = arena.array(Float32Array, (stored + 1) * d);
    return [source, list, n, d, arena.optional(d), arena.below(2), arena.output(n * d), arena.output(n)];
  },
  exponentiate(arena, n) {
    const values = arena.floats(n, () => (arena.below(8) ? 1500 * arena.random() - 750 : arena.pick(...EXPONENTS)));
    return [values, n, arena.pick(1, -0.003)];
  },
  gaussian(arena, n, m, d) {
    const [a, b, dots] = [points(arena, n, d), points(arena, m, d), arena.output(n * m)];
    wasm.multiplyTransposed(a[0], b[0], dots, n, m, d);
    return [dots, ...a, n, ...b, m, d, arena.random()];
  },
  symmetricGaussian(arena, n, d) {
    const [a, dots] = [points(arena, n, d), arena.output(n * n)];
    wasm.gram(a[0], dots, n, d);
    return [dots, ...a, n, d, arena.random()];
  },
  score(arena, n, d) {
    const source = arena.array(Float32Array, n * d, (i) => (i < d ? 0 : arena.random() - 0.5)).byteOffset;
    const list = arena.pick(0, arena.array(Int32Array, n, () => arena.below(n)).byteOffset);
    return [source, list, n, d, arena.floats(d), 1.3, arena.below(3), arena.output(n), arena.work(d)];
  },
  sketchRows: sketchArguments,
  multiplyCodes(arena, rows, d) {
    const [bands, quads, count] = [Math.ceil(rows / 64), Math.ceil(d / 4), arena.below(10)];
    const code = () => arena.pick(127, -127, arena.below(255) - 127);
    const queries = arena.array(Int8Array, 4 * quads * count, code).byteOffset;
    return [sketch(arena, rows, d), bands, quads, queries, count, arena.output(32 * bands * count)];
  },
  sift(arena, rows, d) {
    const products = arena.array(Int32Array, Math.ceil(rows / 64) * 64, () => arena.below(2000) - 1000).byteOffset;
    const terms = arena.floats(8, (i) => (i === 2 || i === 7 ? arena.below(2) : arena.random()));
    return [sketch(arena, rows, d), rows, Math.ceil(d / 4), products, terms, arena.random(), arena.output(3 * rows)];
  },
  cholesky: (arena, n) => [gramOf(arena, n, arena.pick(n + 2, n + 2, n >> 1)), n],
  solve(arena, n, rows) {
    const l = gramOf(arena, n, n + 5);
    wasm.cholesky(l, n);
    return [l, n, arena.floats(rows * n), rows, arena.below(2)];
  },
  tridiagonalize(arena, n, rank) {
    const [a, work] = [gramOf(arena, n, rank), arena.work(4 * (n + 16))];
    wasm.scale(a, arena.pick(1, 1, 1e-170, 1e170), n * n);
    for (let i = 0; i < n; i++) arena.ignored.push(arena.view(a + 8 * (i * n + i + 1), n - 1 - i));
    return [a, n, arena.output(n), arena.output(Math.max(n - 1, 0)), work];
  },
  replay(arena, size) {
    const [, n, diagonal, offDiagonal] = reduced(arena, size + 1);
    const [d, e, log] = [arena.output(n), arena.output(n), arena.output(16 * n)];
    wasm.normalize(diagonal, offDiagonal, n, d, e);
    return [arena.floats(8 * n), arena.below(n), log, wasm.iterate(d, e, n, log, 8 * n)];
  },
  applyReflectors: (arena, size) => [arena.floats(8 * (size + 1)), reduced(arena, size + 1)[0], size + 1],
};

/** WebAssembly's routines, and what stands in for those that only the addon has. */
export const REFERENCE = {
  ...wasm,
  gather(source, list, rows, d, centre, unit, wide, norms) {
    for (const [i, row] of new Int32Array(source.buffer, list, rows).entries()) {
      wasm.widen(source.byteOffset + 4 * row * d, 1, d, centre, unit, wide + 8 * i * d, norms + 8 * i);
    }
  },
};
