// Matrix products after Goto and van de Geijn (2008): operands are packed into panels of four rows, interleaved,
// and a 4 x 4 tile of the result is summed in registers.
import { addProduct, at, firstLanes, get, put, secondLanes } from './lanes';
import { mirror } from './transpose';

/** A panel of a (8 KB) stays in the first-level cache while a block of b (256 KB) streams from the second. */
const DEPTH: usize = 256;
const BLOCK_ROWS: usize = 128;

// The packing buffers lie between the constants and the workspace's stack.
const EDGE_TILE: usize = (__heap_base + 63) & ~63;
const PANEL: usize = EDGE_TILE + 128;
const BLOCK: usize = PANEL + 32 * DEPTH;

export function stackBase(): usize {
  return BLOCK + 8 * DEPTH * BLOCK_ROWS;
}

/** Flags of `product`: subtract from c instead of overwriting it. */
export const SUBTRACT: u32 = 1;
/** b is a, and only the tiles that touch the lower triangle are wanted. */
export const SYMMETRIC: u32 = 2;
/** b is stored as its transpose. */
export const FLIPPED: u32 = 4;

/** Interleaves up to four rows. The last one stands in for any that are missing. */
export function packRows(source: usize, stride: usize, rows: usize, depth: usize, panel: usize): void {
  const row1 = source + min<usize>(1, rows - 1) * stride;
  const row2 = source + min<usize>(2, rows - 1) * stride;
  const row3 = source + min<usize>(3, rows - 1) * stride;
  let k: usize = 0;
  for (; k + 2 <= depth; k += 2, panel += 64) {
    const x0 = v128.load(at(source, k));
    const x1 = v128.load(at(row1, k));
    const x2 = v128.load(at(row2, k));
    const x3 = v128.load(at(row3, k));
    v128.store(panel, firstLanes(x0, x1));
    v128.store(panel, firstLanes(x2, x3), 16);
    v128.store(panel, secondLanes(x0, x1), 32);
    v128.store(panel, secondLanes(x2, x3), 48);
  }
  if (k < depth) {
    put(panel, 0, get(source, k));
    put(panel, 1, get(row1, k));
    put(panel, 2, get(row2, k));
    put(panel, 3, get(row3, k));
  }
}

export function packColumns(source: usize, stride: usize, cols: usize, depth: usize, panel: usize): void {
  for (let k: usize = 0; k < depth; k++, source += stride, panel += 32) {
    put(panel, 0, get(source, 0));
    put(panel, 1, get(source, min<usize>(1, cols - 1)));
    put(panel, 2, get(source, min<usize>(2, cols - 1)));
    put(panel, 3, get(source, min<usize>(3, cols - 1)));
  }
}

@inline
function storeRow(c: usize, left: v128, right: v128, sign: i32): void {
  if (sign !== 0) {
    left = addProduct(v128.load(c), f64x2.splat(<f64>sign), left);
    right = addProduct(v128.load(c, 16), f64x2.splat(<f64>sign), right);
  }
  v128.store(c, left);
  v128.store(c, right, 16);
}

/** Adds sign × the product of two panels to a tile of c. Sign 0 overwrites the tile with the product. */
export function tile(a: usize, b: usize, depth: usize, c: usize, stride: usize, sign: i32): void {
  let left0 = f64x2.splat(0);
  let left1 = left0;
  let left2 = left0;
  let left3 = left0;
  let right0 = left0;
  let right1 = left0;
  let right2 = left0;
  let right3 = left0;
  const end = a + 32 * depth;
  do {
    const left = v128.load(b);
    const right = v128.load(b, 16);
    const a0 = v128.load64_splat(a);
    left0 = addProduct(left0, a0, left);
    right0 = addProduct(right0, a0, right);
    const a1 = v128.load64_splat(a, 8);
    left1 = addProduct(left1, a1, left);
    right1 = addProduct(right1, a1, right);
    const a2 = v128.load64_splat(a, 16);
    left2 = addProduct(left2, a2, left);
    right2 = addProduct(right2, a2, right);
    const a3 = v128.load64_splat(a, 24);
    left3 = addProduct(left3, a3, left);
    right3 = addProduct(right3, a3, right);
    a += 32;
    b += 32;
  } while (a !== end);
  storeRow(c, left0, right0, sign);
  storeRow(c + stride, left1, right1, sign);
  storeRow(c + 2 * stride, left2, right2, sign);
  storeRow(c + 3 * stride, left3, right3, sign);
}

/** Up to four rows of c: one panel against the first `cols` rows of the packed block. */
export function strip(panel: usize, depth: usize, c: usize, stride: usize, rows: usize, cols: usize, sign: i32): void {
  for (let j: usize = 0; j < cols; j += 4) {
    const b = at(BLOCK, j * depth);
    if (rows >= 4 && j + 4 <= cols) {
      tile(panel, b, depth, at(c, j), stride, sign);
      continue;
    }
    tile(panel, b, depth, EDGE_TILE, 32, 0);
    for (let r: usize = 0; r < min<usize>(rows, 4); r++) {
      const row = at(c + r * stride, j);
      for (let s: usize = 0; s < min<usize>(cols - j, 4); s++) {
        const sum = get(EDGE_TILE, 4 * r + s);
        put(row, s, sign ? get(row, s) + <f64>sign * sum : sum);
      }
    }
  }
}

/** c = a·bᵀ, or as the flags say. c is rows x cols; a and b have `inner` columns, at least one. */
export function product(
  a: usize,
  aStride: usize,
  b: usize,
  bStride: usize,
  c: usize,
  cStride: usize,
  rows: usize,
  cols: usize,
  inner: usize,
  flags: u32,
): void {
  const symmetric = (flags & SYMMETRIC) !== 0;
  // Slices of equal depth, since a thin last one would pay a full pass over c for little work.
  const slices = (inner + DEPTH - 1) / DEPTH;
  const sliceDepth = (inner + slices - 1) / slices;
  for (let j: usize = 0; j < cols; j += BLOCK_ROWS) {
    const width = min(BLOCK_ROWS, cols - j);
    for (let k: usize = 0; k < inner; k += sliceDepth) {
      const depth = min(sliceDepth, inner - k);
      const sign = flags & SUBTRACT ? -1 : k > 0 ? 1 : 0;
      for (let p: usize = 0; p < width; p += 4) {
        if (flags & FLIPPED) packColumns(at(b + k * bStride, j + p), bStride, width - p, depth, at(BLOCK, p * depth));
        else packRows(at(b + (j + p) * bStride, k), bStride, width - p, depth, at(BLOCK, p * depth));
      }
      for (let i: usize = symmetric ? j : 0; i < rows; i += 4) {
        const out = at(c + i * cStride, j);
        if (symmetric && i < j + width) {
          strip(at(BLOCK, (i - j) * depth), depth, out, cStride, rows - i, min(width, i - j + 4), sign);
        } else {
          packRows(at(a + i * aStride, k), aStride, rows - i, depth, PANEL);
          strip(PANEL, depth, out, cStride, rows - i, width, sign);
        }
      }
    }
  }
}

export function multiplyTransposed(a: usize, b: usize, c: usize, rows: usize, cols: usize, inner: usize): void {
  if (inner === 0) memory.fill(c, 0, 8 * rows * cols);
  else product(a, 8 * inner, b, 8 * inner, c, 8 * cols, rows, cols, inner, 0);
}

export function gram(a: usize, c: usize, rows: usize, inner: usize): void {
  if (inner === 0) memory.fill(c, 0, 8 * rows * rows);
  else product(a, 8 * inner, a, 8 * inner, c, 8 * rows, rows, rows, inner, SYMMETRIC);
  mirror(c, rows);
}
