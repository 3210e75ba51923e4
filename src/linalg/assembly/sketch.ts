// A sketch keeps a row x as x − centre = step·codes + error, with codes from −127 to 127.
//
// Rows come in bands of 64. A band has 256 bytes for each quad (four dimensions), with four codes for each row.
// Then come four arrays of 64 float32: step, ‖error‖, ‖x − centre‖ and 1/‖x‖.
import { widenRow } from './distances';
import { addProduct, at, get, lastPair, pair, put } from './lanes';
import { dot } from './vectors';

const BAND: usize = 64;
const QUAD_BYTES: usize = 4 * BAND;

export function largestMagnitude(y: usize, d: usize): f64 {
  let most = f64x2.splat(0);
  for (let c: usize = 0; c < d; c += 2) most = f64x2.pmax(most, f64x2.abs(lastPair<f64>(y, c, d)));
  return max(f64x2.extract_lane(most, 0), f64x2.extract_lane(most, 1));
}

/** Writes the nearest multiples of `step` as codes, and leaves in y what they miss. */
export function encodeRow(y: usize, d: usize, step: f64, codes: usize): void {
  // Adding 1.5 × 2⁵² rounds to an integer, left in the low bits.
  const rounder = f64x2.splat(6755399441055744.0);
  const steps = f64x2.splat(step);
  const inverse = f64x2.splat(1 / step);
  for (let c: usize = 0; c < d; c += 2) {
    const ys = lastPair<f64>(y, c, d);
    const rounded = addProduct(rounder, ys, inverse);
    v128.store(at(y, c), f64x2.sub(ys, f64x2.mul(f64x2.sub(rounded, rounder), steps)));
    const out = codes + (c >> 2) * QUAD_BYTES + (c & 3);
    v128.store8_lane(out, rounded, 0);
    v128.store8_lane(out + 1, rounded, 8);
  }
}

/** Fills bands that start as zeros. `y` holds d + 1 entries. */
export function sketchRows(source: usize, rows: usize, d: usize, centre: usize, bands: usize, y: usize): void {
  const codeBytes = ((d + 3) >> 2) * QUAD_BYTES;
  for (let r: usize = 0; r < rows; r++, source += 4 * d) {
    const codes = bands + (r / BAND) * (codeBytes + 16 * BAND) + (r % BAND) * 4;
    const figures = codes + codeBytes;
    widenRow(source, d, 0, y);
    const norm = sqrt(dot(y, y, d));
    widenRow(source, d, centre, y);
    const length = sqrt(dot(y, y, d));
    const step = <f32>max(largestMagnitude(y, d) / 127, 1e-30);
    encodeRow(y, d, step, codes);
    // Where float32 could not hold the figures to its full precision, nothing is claimed about the row.
    const inRange = norm === 0 || (norm > 1e-30 && norm < 1e30);
    store<f32>(figures, step);
    store<f32>(figures, inRange ? <f32>(sqrt(dot(y, y, d)) + 1e-30) : f32.POSITIVE_INFINITY, 4 * BAND);
    store<f32>(figures, <f32>length, 8 * BAND);
    store<f32>(figures, norm === 0 ? 0 : <f32>(1 / norm), 12 * BAND);
  }
}

/** Adds two rows' codes times the query's: two sums for each row. */
@inline
function addQuad(sums: v128, codes: usize, quad: v128): v128 {
  return i32x4.add(sums, i32x4.dot_i16x8_s(v128.load8x8_s(codes), quad));
}

@inline
function addHalves(x: v128, y: v128): v128 {
  return i32x4.add(v128.shuffle<i32>(x, y, 0, 2, 4, 6), v128.shuffle<i32>(x, y, 1, 3, 5, 7));
}

/** One band against one query, eight rows at a time. */
export function multiplyBand(band: usize, quads: usize, query: usize, out: usize): void {
  for (let r: usize = 0; r < 4 * BAND; r += 32) {
    let s0 = i32x4.splat(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    for (let k: usize = 0, codes = band + r; k < quads; k++, codes += QUAD_BYTES) {
      const quad = i16x8.extend_low_i8x16_s(v128.load32_splat(query + 4 * k));
      s0 = addQuad(s0, codes, quad);
      s1 = addQuad(s1, codes + 8, quad);
      s2 = addQuad(s2, codes + 16, quad);
      s3 = addQuad(s3, codes + 24, quad);
    }
    v128.store(out + r, addHalves(s0, s1));
    v128.store(out + r, addHalves(s2, s3), 16);
  }
}

/** The exact int32 products of `count` queries' codes with every row's, query after query. */
export function multiplyCodes(bands: usize, bandCount: usize, quads: usize, queries: usize, count: usize, out: usize): void {
  for (let q: usize = 0; q < count; q++, queries += 4 * quads) {
    for (let b: usize = 0; b < bandCount; b++, out += 4 * BAND) {
      multiplyBand(bands + b * (quads + 4) * QUAD_BYTES, quads, queries, out);
    }
  }
}

@inline
function term(terms: usize, index: usize): v128 {
  return v128.load64_splat(at(terms, index));
}

@inline
function emit(out: usize, row: usize, middle: f64, width: f64): usize {
  put(out, 0, <f64>row);
  put(out, 1, middle - width);
  put(out, 2, middle + width);
  return out + 24;
}

/**
 * Writes (row, lower bound, upper bound) for each row whose upper bound is not below the threshold, and returns how
 * many there are. The query's `terms` are those of `Probe` in ../sketch.ts, in order.
 */
export function sift(bands: usize, rows: usize, quads: usize, products: usize, terms: usize, threshold: f64, out: usize): usize {
  const start = out;
  for (let r: usize = 0; r < rows; r += 2) {
    const figures = bands + ((r / BAND) * (quads + 4) + quads) * QUAD_BYTES + (r % BAND) * 4;
    const length = pair<f32>(figures, 2 * BAND);
    const product = f64x2.convert_low_i32x4_s(v128.load64_zero(products + 4 * r));
    let middle = addProduct(term(terms, 1), f64x2.mul(product, pair<f32>(figures, 0)), term(terms, 0));
    let width = addProduct(f64x2.mul(pair<f32>(figures, BAND), term(terms, 3)), length, term(terms, 4));
    width = f64x2.add(width, term(terms, 5));
    if (get(terms, 7) !== 0) {
      const inverse = pair<f32>(figures, 3 * BAND);
      middle = f64x2.mul(middle, inverse);
      width = addProduct(term(terms, 6), width, inverse);
    } else if (get(terms, 2) !== 0) {
      const square = f64x2.mul(length, length);
      middle = f64x2.sub(middle, f64x2.mul(square, term(terms, 2)));
      width = addProduct(width, square, term(terms, 6));
    }
    const beaten = i64x2.bitmask(f64x2.lt(f64x2.add(middle, width), f64x2.splat(threshold)));
    if (beaten === 3) continue;
    if (!(beaten & 1)) out = emit(out, r, f64x2.extract_lane(middle, 0), f64x2.extract_lane(width, 0));
    if (!(beaten & 2) && r + 1 < rows) out = emit(out, r + 1, f64x2.extract_lane(middle, 1), f64x2.extract_lane(width, 1));
  }
  return (out - start) / 24;
}
