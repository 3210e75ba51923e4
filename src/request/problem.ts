import { independentRows, type Seen, weakened } from '../dpp/kernel/context.js';
import type { Pivots } from '../dpp/kernel/kernel.js';
import { conditionOn, restrictionOf } from '../dpp/kernel/restriction.js';
import { Similarity } from '../dpp/kernel/similarity.js';
import { type GroundSet, type Problem, type Size, typicalSize } from '../dpp/problem.js';
import { DEFAULT_REPULSION } from '../dpp/samplers/sequential/process.js';
import type { Best } from '../dpp/scan/best.js';
import type { Budget } from '../dpp/work/budget.js';
import { type Limits, largestDpp } from '../limits.js';
import { invalid } from './check.js';
import { detached, finalCandidates, scoreReader } from './choice.js';
import { listedGround, selectedGround } from './ground.js';
import type { Named, Source } from './named.js';
import { checkPinned, rulesOf } from './rules.js';
import { logWeightsOf, outlierWarning } from './scores.js';
import { select } from './selection.js';
import { itemSeconds, MOST_WRITTEN } from './slates.js';
import type { SampleRequest } from './types.js';
import { emptyWarning, excludedWarning, fieldWarnings } from './warnings.js';

export interface Posed {
  problem: Problem;
  warnings: string[];
  /** The warnings that could explain a refusal. */
  causes: string[];
}

/** A request in the samplers' terms: rows instead of ids, and defaults filled in. Call it inside a `scratch`. */
export function problemOf(
  source: Source,
  named: Named,
  request: SampleRequest,
  limits: Limits,
  budget: Budget,
  best?: Best,
): Posed {
  const { items, spec, prepared } = source;
  const { lookup, pinned, unlike, excluded, scoring } = named;
  const { count = 1, filter } = request;
  const all = lookup.items;
  const cached = prepared !== null;
  const size = sizeBesides(pinned.length, request);
  const selection = select(items, filter, budget, cached);
  const testing = named.listed && all !== items ? select(all, filter, budget, false) : selection;
  const candidates = finalCandidates(source, named, testing, request, budget, best);
  const scoreOf = scoreReader(candidates, named, budget);
  const method = request.diversity === 0 && scoreOf ? 'top-k' : (request.method ?? 'auto');
  const rules = request.rules ? rulesOf(all, request.rules, budget) : null;
  if (rules) checkPinned(rules, pinned);

  // These two condition on nothing, so their included items may be duplicates.
  const conditions = method !== 'top-k' && method !== 'sequential';
  if (conditions && pinned.length > largestDpp(limits)) {
    throw invalid(`include may have ${largestDpp(limits)} items, and more only with method sequential.`);
  }
  const plainSimilarity = new Similarity(all, spec);
  const similarity = conditions ? weakened(plainSimilarity, unlike) : plainSimilarity;
  const included = conditions ? pivotsOf(similarity, pinned, unlike, budget) : null;
  const barred = [...pinned, ...unlike.map(({ row }) => row), ...excluded];

  let ground: GroundSet;
  if (candidates) {
    // A scan has applied the filter already.
    const unfiltered = named.listed ? testing : select(items, undefined, budget, cached);
    const weighed = { rows: candidates.rows, logWeights: logWeightsOf(candidates, request) };
    ground = listedGround(similarity, weighed, unfiltered, count, budget);
  } else {
    const own = all === items ? plainSimilarity : new Similarity(items, spec);
    ground = selectedGround(own, prepared, selection, count, budget, typicalSize(size) + barred.length);
    if (similarity !== own) ground = detached(ground, similarity, count, !conditions);
  }

  const causes = filter || rules ? fieldWarnings({ items, all, cached }, selection, rules?.fields ?? [], budget) : [];
  const empty = causes.length === 0 && ground.shape.size === 0 && emptyWarning(all, selection, request);
  if (empty) causes.push(empty);
  const warnings = [...causes];
  if (named.unknownExcluded.length > 0) warnings.push(excludedWarning(named.unknownExcluded));
  const outlier = candidates?.scores && outlierWarning(candidates.scores, request);
  if (outlier) warnings.push(outlier);

  const problem: Problem = {
    similarity,
    ground,
    include: included ? Array.from(included.rows) : pinned,
    restriction: restrictionOf(ground, included, barred),
    size,
    method,
    count,
    truncate: request.shortfall === 'truncate',
    fill: request.shortfall === 'fill',
    fallback: request.fallback === true,
    needsProbabilities: request.withProbabilities === true,
    scoreOf,
    window: request.window,
    steps: request.steps,
    repulsion: request.method === 'sequential' ? (request.repulsion ?? DEFAULT_REPULSION) : undefined,
    pinned,
    unlike,
    rules,
    plainSimilarity,
    budget,
    itemSeconds: itemSeconds(request.withMetadata === true),
    mostWritten: MOST_WRITTEN,
    mostItems: largestDpp(limits),
    maxK: prepared?.maxK,
    pool: scoring && candidates?.rows.length === scoring.pool ? scoring.pool : undefined,
    landmarks: prepared ? prepared.fixedLandmarks : request.landmarks,
  };
  return { problem, warnings, causes };
}

/** Included items must be independent. Seen ones need not be, and those that add no direction are left out. */
function pivotsOf(similarity: Similarity, pinned: number[], unlike: Seen[], budget: Budget): Pivots | null {
  const given = conditionOn(similarity, pinned, budget);
  const rows = unlike.map(({ row }) => row);
  const more = independentRows(similarity, rows, given, budget);
  return more.length > 0 ? conditionOn(similarity, [...pinned, ...more], budget) : given;
}

function sizeBesides(included: number, { k, expectedSize, alpha = 1 }: SampleRequest): Size {
  const whole = k ?? expectedSize;
  if (whole === undefined) return { logAlpha: Math.log(alpha) };
  if (included > whole) {
    const size = k === undefined ? `expectedSize is ${expectedSize}` : `k is ${k}`;
    throw invalid(`include has ${included} items and ${size}; included items count towards the size.`);
  }
  return k !== undefined || whole === included ? { k: whole - included } : { expectedSize: whole - included };
}
