import type { Limits } from '../../limits.js';
import { sampleBody } from './sample.js';
import { strict } from './strict.js';
import { idSchema, list } from './values.js';

export function evaluateBody(limits: Limits) {
  const { shape } = sampleBody(limits);
  return strict({
    ...shape,
    withProbabilities: shape.withProbabilities.describe('True by default. With false, only distances are measured.'),
    slates: list(list(idSchema(limits), limits.k), limits.count).describe(
      'Lists of ids, included items among them. For `sequential`, each is in the order of choice.',
    ),
  });
}
