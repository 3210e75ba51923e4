// One pass over all rows, shared by several queries.
import { vectorFrom } from '../../linalg/matrix.js';
import { scoreRun } from '../../linalg/scores.js';
import { Sifter, sketchBytes, sketchRows } from '../../linalg/sketch.js';
import { scratch } from '../../linalg/workspace.js';
import type { Vectors } from '../kernel/items.js';
import type { Budget } from '../work/budget.js';
import { scanCost, siftCost, sketchCost } from '../work/cost.js';
import { probeOf } from './bounds.js';
import { chunkRows } from './scores.js';
import type { Shortlist } from './shortlist.js';
import { centreOf, isSketchable, readRun, type Sketch } from './sketch.js';

/** For rows that no memo covers: whether to sketch them on the way, or to score each exactly for each query. */
function uncoveredPlan(rows: number, dimensions: number, queries: number): { sketching: boolean; seconds: number } {
  const exactly = queries * scanCost(rows, dimensions);
  const sketched = sketchCost(rows, dimensions) + siftCost(rows, dimensions, queries);
  const sketching = isSketchable(dimensions) && sketched < exactly;
  return { sketching, seconds: sketching ? sketched : exactly };
}

export function passCost({ count, dimensions }: Vectors, sketch: Sketch | null, queries: number): number {
  const covered = sketch?.rows ?? 0;
  return siftCost(covered, dimensions, queries) + uncoveredPlan(count - covered, dimensions, queries).seconds;
}

/** Offers every row to every shortlist, unless its bounds rule it out. The caller has paid `passCost`. */
export function runPass(vectors: Vectors, sketch: Sketch | null, shortlists: Shortlist[], budget: Budget): void {
  const { count, dimensions } = vectors;
  const step = chunkRows(dimensions);
  const covered = sketch?.rows ?? 0;
  const { sketching } = uncoveredPlan(count - covered, dimensions, shortlists.length);
  const centre = sketch || sketching ? vectorFrom(sketch?.centre ?? centreOf(vectors, count)) : null;
  const sifter = new Sifter(shortlists.length, dimensions, step);
  const unbounded: Shortlist[] = [];
  for (const shortlist of shortlists) {
    const bounds = centre && probeOf(shortlist.target, centre);
    if (bounds) sifter.add(bounds.codes, bounds.probe, shortlist);
    else unbounded.push(shortlist);
  }
  if (centre) budget.overrun(unbounded.length * scanCost(count, dimensions));

  const visit = (first: number, rows: number): void => {
    const stored = sketch && first < covered ? sketch.bands.subarray(sketchBytes(first, dimensions)) : null;
    if (stored) sifter.sift(stored, rows, first);
    if (stored && unbounded.length === 0) return;
    const run = readRun(vectors, first, rows);
    if (!stored && sketching && centre) sifter.sift(sketchRows(run, rows, centre), rows, first);
    for (const shortlist of stored || sketching ? unbounded : shortlists) {
      scratch(() => shortlist.takeScores(scoreRun(run, rows, shortlist.target), first));
    }
  };
  for (let first = 0; first < count; ) {
    const rows = Math.min(step, (first < covered ? covered : count) - first);
    budget.host.beforeWork(0);
    scratch(() => visit(first, rows));
    first += rows;
  }
}
