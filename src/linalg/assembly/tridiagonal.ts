// Householder reduction (Golub and Van Loan, section 8.3.1), from the last row up, on the lower triangle.
import { addProduct, at, get, pair, put } from './lanes';
import { addScaled, dot, scale, sumTerms } from './vectors';

/** 2⁶⁰⁰ brings any row whose squares would overflow or vanish back into range, exactly. */
const RESCALE: f64 = 4.149515568880993e180;

/**
 * Overwrites x with the u, ending in 1, for which I − τ·u·uᵀ maps x to β times the last unit vector.
 * Stores β and returns τ.
 */
function makeReflector(x: usize, length: usize, betaOut: usize): f64 {
  const last = length - 1;
  let alpha = get(x, last);
  let rest = dot(x, x, last);
  let unit = 1.0;
  const squared = rest + alpha * alpha;
  if (squared < 1e-200 || squared > 1e200) {
    unit = squared < 1 ? 1 / RESCALE : RESCALE;
    scale(x, 1 / unit, length);
    alpha = get(x, last);
    rest = dot(x, x, last);
  }
  put(x, last, 1);
  if (rest === 0) {
    store<f64>(betaOut, alpha * unit);
    return 0;
  }
  const beta = -copysign(sqrt(rest + alpha * alpha), alpha);
  scale(x, 1 / (alpha - beta), last);
  store<f64>(betaOut, beta * unit);
  return (beta - alpha) / beta;
}

@inline
function updated(entries: v128, vRow: v128, wRow: v128, vs: v128, ws: v128): v128 {
  return f64x2.sub(entries, addProduct(f64x2.mul(vRow, ws), wRow, vs));
}

/**
 * One pass over the leading m x m of a does both a −= v·wᵀ + w·vᵀ and p = a·u. It takes rows in pairs, as far as the
 * end of their 8 x 8 diagonal block; for an odd m, entry m of v, w and u must be zero.
 */
export function updateAndMultiply(a: usize, stride: usize, m: usize, v: usize, w: usize, u: usize, p: usize): void {
  for (let r: usize = 0; r < m; r += 2) {
    const row0 = a + r * stride;
    const row1 = row0 + stride;
    const block = (r & ~7) << 3;
    const end = min(block + 64, m << 3);
    const v0 = v128.load64_splat(at(v, r));
    const v1 = v128.load64_splat(at(v, r), 8);
    const w0 = v128.load64_splat(at(w, r));
    const w1 = v128.load64_splat(at(w, r), 8);
    const u0 = v128.load64_splat(at(u, r));
    const u1 = v128.load64_splat(at(u, r), 8);
    for (let c: usize = 0; c < end; c += 16) {
      const vs = v128.load(v + c);
      const ws = v128.load(w + c);
      const x0 = updated(v128.load(row0 + c), v0, w0, vs, ws);
      v128.store(row0 + c, x0);
      const x1 = updated(v128.load(row1 + c), v1, w1, vs, ws);
      v128.store(row1 + c, x1);
      if (c < block) v128.store(p + c, addProduct(addProduct(v128.load(p + c), x0, u0), x1, u1));
    }
    put(p, r, sumTerms<f64>(row0, u, end >> 3, false));
    put(p, r + 1, sumTerms<f64>(row1, u, end >> 3, false));
  }
}

/** Leaves reflector i in the first i entries of row i, and its τ on the diagonal. `work` holds 4(n + 2) entries. */
export function tridiagonalize(a: usize, n: usize, diagonal: usize, offDiagonal: usize, work: usize): void {
  const padded = (n + 2) & ~1;
  let v = work;
  let w = at(v, padded);
  let u = at(w, padded);
  let p = at(u, padded);
  for (let c: usize = 0; c < 2 * padded; c += 2) v128.store(at(work, c), f64x2.splat(0));
  for (let i = n - 1; i < n; i--) {
    // Only this row has to be up to date before its reflector is known.
    const row = at(a, i * n);
    const vRow = v128.load64_splat(at(v, i));
    const wRow = v128.load64_splat(at(w, i));
    for (let c: usize = 0; c < i; c += 2) {
      v128.store(at(u, c), updated(pair<f64>(row, c), vRow, wRow, pair<f64>(v, c), pair<f64>(w, c)));
    }
    put(diagonal, i, get(row, i) - 2 * (get(v, i) * get(w, i)));
    if (i === 0) return;

    const tau = makeReflector(u, i, at(offDiagonal, i - 1));
    put(u, i, 0);
    put(v, i, 0);
    put(w, i, 0);
    updateAndMultiply(a, 8 * n, i, v, w, u, p);
    for (let c: usize = 0; c < i; c += 2) v128.store(at(row, c), pair<f64>(u, c));
    put(row, i, tau);
    scale(p, tau, i);
    addScaled(p, -0.5 * tau * dot(p, u, i), u, i);

    const spareU = v;
    const spareP = w;
    v = u;
    w = p;
    u = spareU;
    p = spareP;
  }
}

/**
 * The coefficient of zᵏ in det(I + zT), from Pᵢ = (1 + z·dᵢ)·Pᵢ₋₁ − z²·eᵢ₋₁²·Pᵢ₋₂.
 * `work` holds 2(k + 2) entries: two polynomials, each after a zero that stands for the coefficient of z⁻¹.
 */
export function elementary(diagonal: usize, offDiagonal: usize, n: usize, k: usize, work: usize): f64 {
  for (let j: usize = 0; j < k + 2; j++) v128.store(at(work, 2 * j), f64x2.splat(0));
  let current = at(work, 1);
  let previous = at(current, k + 2);
  put(current, 0, 1);
  put(previous, 0, 1);
  for (let i: usize = 0; i < n; i++) {
    const d = get(diagonal, i);
    const e = i > 0 ? get(offDiagonal, i - 1) : 0;
    const coupling = e * e;
    for (let j = min(k, i + 1); j > 0; j--) {
      put(previous, j, get(current, j) + (d * get(current, j - 1) - coupling * get(previous, j - 2)));
    }
    const next = previous;
    previous = current;
    current = next;
  }
  return get(current, k);
}
