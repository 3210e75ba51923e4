// The implicit QL algorithm with Wilkinson's shift (Bowdler, Martin, Reinsch and Wilkinson 1968).
//
// The log holds one record a sweep: a (cosine, sine) pair for each rotation, then the first and last row of the sweep
// as two u32 in another 16 bytes. The bounds come last because the log is read backwards.
import { at, get, put } from './lanes';
import { scale } from './vectors';

/** Half an ulp of the largest entry, once normalised. An absolute test also converges on graded matrices. */
const NEGLIGIBLE: f64 = f64.EPSILON / 2;
const MAX_SWEEPS = 100;
const EXPONENT_BITS: u64 = 0x7ff0000000000000;

/**
 * Copies the matrix to d and e (n entries each), divided by a power of two that brings its largest entry near 1.
 * Returns that power, which is not finite if an entry is not.
 */
export function normalize(diagonal: usize, offDiagonal: usize, n: usize, d: usize, e: usize): f64 {
  let largest = f64.MIN_NORMAL_VALUE;
  for (let i: usize = 0; i < n; i++) {
    put(d, i, get(diagonal, i));
    put(e, i, i + 1 < n ? get(offDiagonal, i) : 0);
    largest = max(largest, max(abs(get(d, i)), abs(get(e, i))));
  }
  const unit = reinterpret<f64>(reinterpret<u64>(largest) & EXPONENT_BITS);
  scale(d, 1 / unit, n);
  scale(e, 1 / unit, n);
  return unit;
}

/** Chases the bulge from row `last` up to row `first`, logging the rotations unless `log` is 0. */
export function sweep(d: usize, e: usize, first: usize, last: usize, log: usize): void {
  const gap = (get(d, first + 1) - get(d, first)) / (2 * get(e, first));
  let g = get(d, last) - get(d, first) + get(e, first) / (gap + copysign(sqrt(gap * gap + 1), gap));
  let sine = 1.0;
  let cosine = 1.0;
  let moved = 0.0;
  for (let i = last; i > first; i--) {
    const bulge = sine * get(e, i - 1);
    const coupling = cosine * get(e, i - 1);
    const radius = sqrt(bulge * bulge + g * g);
    put(e, i, radius);
    if (radius > 1e-150) {
      sine = bulge / radius;
      cosine = g / radius;
    } else {
      // The squares have underflowed: the matrix splits here, and there is nothing to rotate away.
      sine = 0;
      cosine = 1;
    }
    const below = get(d, i) - moved;
    const mixed = (get(d, i - 1) - below) * sine + 2 * cosine * coupling;
    moved = sine * mixed;
    put(d, i, below + moved);
    g = cosine * mixed - coupling;
    if (log) {
      put(log, 0, cosine);
      put(log, 1, sine);
      log += 16;
    }
  }
  put(d, first, get(d, first) - moved);
  put(e, first, g);
  put(e, last, 0);
}

/**
 * Sweeps until d holds the eigenvalues, or the log's `capacity` of 16-byte slots has no room for the next sweep; a
 * further call then carries on. Returns the slots used (none without a log), or −1 if it does not converge.
 */
export function iterate(d: usize, e: usize, n: usize, log: usize, capacity: usize): i32 {
  let used: usize = 0;
  for (let first: usize = 0; first < n; first++) {
    for (let sweeps = 0; abs(get(e, first)) > NEGLIGIBLE; sweeps++) {
      if (sweeps === MAX_SWEEPS) return -1;
      let last = first + 1;
      while (abs(get(e, last)) > NEGLIGIBLE) last++;
      const slots = last - first + 1;
      if (log && used + slots > capacity) return <i32>used;
      sweep(d, e, first, last, log ? at(log, 2 * used) : 0);
      if (log) {
        used += slots;
        store<u32>(at(log, 2 * used - 2), first);
        store<u32>(at(log, 2 * used - 2), last, 4);
      }
    }
  }
  return <i32>used;
}
