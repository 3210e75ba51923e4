// Bounds on a query's scores from a sketch.
//
// A row is x = c + y, with y = s·z + e, and the query's direction is p = t·w + f, where z and w are int8. Then
//
//     <y, p> = s·t·<z, w> + <e, p> + <s·z, f>,     so     |<y, p> − s·t·<z, w>| ≤ ‖e‖·‖p‖ + (‖y‖ + ‖e‖)·‖f‖.
//
// `dot` takes p = q, and adds <c, q>. `cosine` does the same for the unit query, and divides by ‖x‖.
// `euclidean` takes p = q − c, and bounds −‖x − q‖² = 2<y, p> − ‖y‖² − ‖p‖².
import type { Target } from '../../linalg/scores.js';
import type { Probe } from '../../linalg/sketch.js';
import { largestMagnitude } from './scores.js';

/** Four times what storing a row's figures as float32 can lose of a term. */
const SINGLE = 2 ** -21;
/** Far more than a float64 sum can lose of its terms, here or in an exact score. */
const DOUBLE = 2 ** -32;

/** What the bounds are about: a number that rises with the score. */
export function keyOf(score: number, { metric }: Target): number {
  return metric === 'euclidean' ? -score * score : score;
}

/** The query's codes and the terms of its bounds. Null if it is so long or so short that they might leave float64. */
export function probeOf(target: Target, centre: Float64Array): { codes: Int8Array; probe: Probe } | null {
  const { vector, length, metric } = target;
  const p = vector.slice();
  for (let j = 0; j < p.length; j++) {
    if (metric === 'euclidean') p[j] -= centre[j];
    else if (metric === 'cosine' && length > 0) p[j] /= length;
  }
  const most = largestMagnitude(p);
  if (!(most < 1e100 && (most > 1e-100 || most === 0))) return null;
  const t = most / 127;
  const codes = new Int8Array(p.length);
  let [pSquared, fSquared, offset, offsetTerms] = [0, 0, 0, 0];
  for (let j = 0; j < p.length; j++) {
    codes[j] = t && Math.round(p[j] / t);
    pSquared += p[j] * p[j];
    fSquared += (p[j] - t * codes[j]) ** 2;
    offset += centre[j] * p[j];
    offsetTerms += Math.abs(centre[j] * p[j]);
  }
  const byLength = Math.sqrt(fSquared) + SINGLE * Math.sqrt(pSquared);
  const byError = Math.sqrt(pSquared) + byLength;
  const probe: Probe = {
    unit: t,
    offset,
    bySquare: 0,
    byError,
    byLength,
    margin: DOUBLE * offsetTerms,
    slack: SINGLE,
    normalized: metric === 'cosine',
  };
  if (metric !== 'euclidean') return { codes, probe };
  // The last term covers a length too small for float32, and squares that underflow in the exact score.
  const margin = DOUBLE * pSquared + 1e-70;
  const doubled = { unit: 2 * t, byError: 2 * byError, byLength: 2 * byLength };
  return { codes, probe: Object.assign(probe, doubled, { offset: -pSquared, bySquare: 1, margin }) };
}
