import rateLimit, { normalizeIP } from '@fastify/rate-limit';
import type { FastifyInstance } from 'fastify';
import { DppError } from '../../errors.js';

export interface RateLimit {
  requests: number;
  seconds: number;
}

/** Each key has its own allowance. On a server without keys, each client address has. */
export async function limitRate(scope: FastifyInstance, { requests, seconds }: RateLimit): Promise<void> {
  await scope.register(rateLimit, {
    max: requests,
    timeWindow: seconds * 1000,
    keyGenerator: (request) => request.role ?? normalizeIP(request.ip),
    errorResponseBuilder: (_request, { ttl }) =>
      new DppError('rate_limited', `The limit is ${requests} requests in ${seconds} s. Try again shortly.`, {
        retryAfter: ttl / 1000,
      }),
  });
}
