import { checkKernelOptions } from '../dpp/options.js';
import { DppError } from '../errors.js';
import type { Limits } from '../limits.js';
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
    if (method === 'vfx-rescale' || method === 'greedy' || method === 'mcmc') {
      throw invalid(`Method ${method} gives slates of one size, so it needs k.`);
    }
    if (diversity === 0) throw invalid('A diversity of 0 gives the top k by score, so it needs k.');
  }
  if (request.window !== undefined && method !== 'greedy') throw invalid('window belongs to method greedy.');
  if (request.steps !== undefined && method !== 'mcmc') throw invalid('steps belongs to method mcmc.');
  if (request.withProbabilities && (method === 'greedy' || method === 'mcmc')) {
    throw invalid(`Method ${method} is not exact, so its slates have no known probabilities. Use an exact method.`);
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
