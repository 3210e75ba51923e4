import { sum } from './arrays.js';

/** What a state knows of its kernel's eigenvalues. */
export interface Spectrum {
  /** Decreasing. */
  values: Float64Array;
  /** The part of the trace that `values` leaves out. */
  rest: number;
}

/** A k-DPP, or DPP(αL) for the kernel as its state has scaled it. */
export type ScaledSize = { k: number } | { alpha: number };

/** The widest ratio of eigenvalues that is handed to an eigensolver, whose errors are 1e-16 of the largest. */
export const RESOLVED_RANGE = 1e7;

/** A kernel whose entries are all below this is taken for zero; float32 vectors give nothing so small. */
export const NEGLIGIBLE = 1e-100;

export function traceOf({ values, rest }: Spectrum): number {
  return sum(values) + rest;
}

/** The largest k, up to `most`, for which the eigenvalues from the k-th on stand clear of rounding error. */
export function resolvedSize(spectrum: Spectrum, most: number, margin: number): number {
  const { values, rest } = spectrum;
  const noise = (values[0] ?? 0) / RESOLVED_RANGE + 4 * margin * traceOf(spectrum);
  let tail = sum(values, most) + rest;
  for (let k = most; k > 0; k--) {
    tail += k <= values.length ? values[k - 1] : 0;
    if (tail > noise) return k;
  }
  return 0;
}

export function resolves(spectrum: Spectrum, k: number, margin: number): boolean {
  return resolvedSize(spectrum, k, margin) === k;
}

/** The paper's s: the mean size of DPP(αL), or an upper bound on it where there is a rest. */
export function meanSize({ values, rest }: Spectrum, alpha: number): number {
  let size = alpha * rest;
  for (let j = 0; j < values.length; j++) size += (alpha * values[j]) / (1 + alpha * values[j]);
  return size;
}

/** Solves `meanSize(α) = size`. The function is concave, so Newton's steps rise to the root from the left. */
export function alphaForSize(spectrum: Spectrum, size: number): number {
  let alpha = 0;
  for (let step = 0; step < 200; step++) {
    const missing = size - meanSize(spectrum, alpha);
    if (missing <= 1e-9 * size) break;
    let slope = spectrum.rest;
    for (const value of spectrum.values) slope += value / (1 + alpha * value) ** 2;
    alpha += missing / slope;
  }
  return alpha;
}
