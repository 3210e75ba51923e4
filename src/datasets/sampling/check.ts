import { DppError } from '../../errors.js';
import type { Limits } from '../../limits.js';
import type { SampleRequest } from '../sample-types.js';

export function checkRequest(request: SampleRequest, _limits: Limits): void {
  if (request.dataset === undefined) throw new DppError('invalid_request', 'Give the name of a dataset.');
  const sizes = [request.k, request.expectedSize, request.alpha].filter((size) => size !== undefined);
  if (sizes.length !== 1) throw new DppError('invalid_request', 'Give exactly one of k, expectedSize and alpha.');
}
