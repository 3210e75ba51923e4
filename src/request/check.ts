import { checkKernelOptions, isExact } from '../dpp/options.js';
import { DppError } from '../errors.js';
import { CONTEXT_LIMITS, type Limits } from '../limits.js';
import type { SampleRequest } from './types.js';

const KERNEL_FIELDS = ['kernel', 'bandwidth', 'normalize', 'ridge', 'maxK', 'landmarks'] as const;

export function invalid(detail: string): DppError {
  return new DppError('invalid_request', detail);
}

/** Refuses fields that have no meaning together. It needs no dataset. */
export function checkRequest(request: SampleRequest, limits: Limits): void {
  checkSource(request, limits);
  const { k, expectedSize, alpha, method = 'auto', diversity } = request;
  if (Number(k !== undefined) + Number(expectedSize !== undefined) + Number(alpha !== undefined) !== 1) {
    throw invalid('Give exactly one of k, expectedSize and alpha.');
  }
  if (k === undefined) {
    if (method === 'vfx-rescale' || !isExact(method)) {
      throw invalid(`Method ${method} gives slates of one size, so it needs k.`);
    }
    if (diversity === 0) throw invalid('A diversity of 0 gives the top k by score, so it needs k.');
    if (request.shortfall === 'fill') throw invalid('A shortfall of fill makes slates up to k, so it needs k.');
  }
  if (alpha !== undefined && request.fallback) {
    throw invalid('The methods that fallback turns to give slates of one size, so it needs k or expectedSize.');
  }
  if (request.window !== undefined && method !== 'greedy' && method !== 'sequential') {
    throw invalid('window belongs to the methods greedy and sequential.');
  }
  if (request.repulsion !== undefined && method !== 'sequential') {
    throw invalid('repulsion belongs to method sequential.');
  }
  if (request.steps !== undefined && method !== 'mcmc') throw invalid('steps belongs to method mcmc.');
  if (request.withProbabilities && (method === 'greedy' || method === 'mcmc')) {
    throw invalid(
      `Method ${method} is not exact, so its slates have no known probabilities. ` +
        'Use sequential or an exact method, or set withProbabilities to false.',
    );
  }
  checkQuery(request);
  checkContext(request);
}

function checkQuery({ query, like, metric, pool }: SampleRequest): void {
  if (query && like) throw invalid('Give query or like, not both.');
  if (like?.length === 0) throw invalid('like is empty, so it makes no query. Give it an id, or leave it out.');
  if (!query && !like && (metric !== undefined || pool !== undefined)) {
    throw invalid(`${metric ? 'metric' : 'pool'} belongs to a query, so it needs query or like.`);
  }
}

function checkContext(request: SampleRequest): void {
  const { unlike = [], rules, order, k, expectedSize, method = 'auto', withProbabilities, diversity } = request;
  const bad = unlike.findIndex((entry) => typeof entry === 'object' && (entry.id === undefined) === !entry.vector);
  if (bad >= 0) throw invalid(`unlike[${bad}] needs either an id or a vector.`);
  if (order === 'spread' && (k ?? expectedSize ?? 0) > CONTEXT_LIMITS.spread) {
    throw invalid(`The order spread is for slates of up to ${CONTEXT_LIMITS.spread} items. Leave order out.`);
  }
  const needed = rules?.atLeast?.reduce((total, { count }) => total + count, 0) ?? 0;
  if (needed > CONTEXT_LIMITS.atLeastCount) {
    throw invalid(`The counts of rules.atLeast add up to ${needed}. The limit is ${CONTEXT_LIMITS.atLeastCount}.`);
  }
  const ruled =
    Object.keys(rules?.maxPer ?? {}).length > 0 || rules?.atLeast?.length || (rules?.maxSimilarity ?? 1) < 1;
  if (ruled && withProbabilities && isExact(method) && diversity !== 0 && !request.fallback) {
    throw invalid(
      'The chance that a DPP obeys the rules could only be estimated, so its slates have no exact probabilities. ' +
        'Use method sequential, or set withProbabilities to false.',
    );
  }
}

function checkSource(request: SampleRequest, limits: Limits): void {
  const { dataset, items, candidates } = request;
  if ((dataset === undefined) === (items === undefined)) {
    throw invalid('Give either dataset, the name of a registered one, or items.');
  }
  if (Math.max(items?.length ?? 0, candidates?.length ?? 0) > limits.candidates) {
    throw new DppError('too_large', `A request may have ${limits.candidates} items or candidates. Register a dataset.`);
  }
  if (items) {
    checkKernelOptions(request);
    return;
  }
  for (const field of KERNEL_FIELDS) {
    if (request[field] !== undefined) {
      throw invalid(`${field} is fixed when a dataset is registered; a request can set it only with inline items.`);
    }
  }
}
