import type { z } from 'zod';
import { strict } from './strict.js';
import { list } from './values.js';

export const MOST_BATCHED = 1000;

export function batchBody<Request extends z.ZodType>(request: Request) {
  return strict({ requests: list(request, MOST_BATCHED).describe('Bodies of `POST /sample`.') });
}
