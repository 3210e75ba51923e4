import { readFileSync } from 'node:fs';
import type { Backend } from './backend.js';

/** A byte offset in the workspace. Nothing is allocated at 0, which stands for an absent operand. */
export type Address = number;

/** An address, or for a native kernel an array anywhere. */
export type Operand = Address | Float32Array | Int8Array;

/** The routines of assembly/ and native/ that are called from here. They check nothing. */
export interface Kernels {
  stackBase(): Address;
  transpose(m: Address, rows: number, cols: number, out: Address): void;
  orderFalling(keys: Address, n: number, out: Address, work: Address): void;

  dot(x: Address, y: Address, length: number): number;
  addScaled(y: Address, factor: number, x: Address, length: number): void;
  scale(x: Address, factor: number, length: number): void;
  scaleEntries(m: Address, rows: number, cols: number, rowScale: Address, colScale: Address): void;
  multiplyVector(a: Address, rows: number, cols: number, x: Address, out: Address): void;
  multiplyTransposed(a: Address, b: Address, c: Address, rows: number, cols: number, inner: number): void;
  gram(a: Address, c: Address, rows: number, inner: number): void;

  widen(
    source: Operand,
    rows: number,
    cols: number,
    centre: Address,
    unit: 0 | 1,
    points: Address,
    norms: Address,
  ): void;
  /** Native only: WebAssembly cannot read outside the workspace. */
  gather?(
    source: Float32Array,
    list: Address,
    rows: number,
    cols: number,
    centre: Address,
    unit: 0 | 1,
    points: Address,
    norms: Address,
  ): void;
  exponentiate(values: Address, length: number, factor: number): void;
  gaussian(
    dots: Address,
    a: Address,
    aNorms: Address,
    rows: number,
    b: Address,
    bNorms: Address,
    cols: number,
    d: number,
    gamma: number,
  ): void;
  symmetricGaussian(dots: Address, a: Address, norms: Address, n: number, d: number, gamma: number): void;

  score(
    source: Operand,
    list: Address,
    rows: number,
    d: number,
    query: Address,
    length: number,
    metric: number,
    out: Address,
    work: Address,
  ): void;
  sketchRows(source: Operand, rows: number, d: number, centre: Address, bands: Address, work: Address): void;
  multiplyCodes(bands: Operand, bandCount: number, quads: number, queries: Address, count: number, out: Address): void;
  sift(
    bands: Operand,
    rows: number,
    quads: number,
    products: Address,
    terms: Address,
    threshold: number,
    out: Address,
  ): number;

  cholesky(a: Address, n: number): number;
  solve(l: Address, n: number, b: Address, rows: number, transposed: 0 | 1): void;

  tridiagonalize(a: Address, n: number, diagonal: Address, offDiagonal: Address, work: Address): void;
  elementary(diagonal: Address, offDiagonal: Address, n: number, k: number, work: Address): number;
  normalize(diagonal: Address, offDiagonal: Address, n: number, d: Address, e: Address): number;
  iterate(d: Address, e: Address, n: number, log: Address, capacity: number): number;
  replay(panel: Address, reach: number, log: Address, slots: number): void;
  applyReflectors(panel: Address, reflectors: Address, n: number): void;
  copyColumn(panel: Address, column: number, n: number, out: Address): void;
}

export interface Memory {
  readonly buffer: SharedArrayBuffer;
  grow(pages: number): number;
}

// TypeScript declares WebAssembly only in its browser libraries.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Memory: new (limits: { initial: number; maximum: number; shared: true }) => Memory;
  Instance: new (module: object, imports: object) => { exports: Kernels };
};

export const PAGE_BYTES = 65_536;
export const MAX_PAGES = 65_536;

let compiled: object | undefined;

/** The memory is shared only because growing a shared memory leaves earlier views of it valid. */
export function instantiate(): { kernels: Kernels; memory: Memory } {
  compiled ??= new WebAssembly.Module(readFileSync(new URL('../../dist/linalg/kernels.wasm', import.meta.url)));
  const memory = new WebAssembly.Memory({ initial: 16, maximum: MAX_PAGES, shared: true });
  return { kernels: new WebAssembly.Instance(compiled, { env: { memory } }).exports, memory };
}

/** A native call costs about as much as WebAssembly spends on so many entries. */
const SMALL = 512;

/** The back end's routines for this memory, and WebAssembly's where it has none or the operands are small. */
export function kernelsOn({ bind }: Backend, wasm: Kernels, memory: Memory): Kernels {
  if (!bind) return wasm;
  const all: Kernels = { ...wasm, ...bind(new Uint8Array(memory.buffer, 0, 1)) };
  const sized = (entries: number): Kernels => (entries < SMALL ? wasm : all);
  return {
    ...all,
    transpose: (m, rows, cols, out) => sized(4 * rows * cols).transpose(m, rows, cols, out),
    addScaled: (y, factor, x, length) => sized(length).addScaled(y, factor, x, length),
    scaleEntries: (m, rows, cols, byRow, byColumn) => sized(rows * cols).scaleEntries(m, rows, cols, byRow, byColumn),
    multiplyVector: (a, rows, cols, x, out) => sized(rows * cols).multiplyVector(a, rows, cols, x, out),
  };
}
