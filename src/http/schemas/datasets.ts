import { z } from 'zod';
import type { Limits } from '../../limits.js';
import { kernelFields } from '../../request/schemas/kernel.js';
import { strict } from '../../request/schemas/strict.js';

const NAME_RULE = '1 to 128 ASCII letters, digits, dots, dashes and underscores, starting with a letter or digit';

export const datasetPath = z.object({
  name: z
    .string()
    .regex(/^[A-Za-z0-9][\w.-]{0,127}$/, NAME_RULE)
    .describe(`The dataset's name: ${NAME_RULE}.`),
});

export const itemPath = datasetPath.extend({ id: z.string().describe("The item's id, percent-encoded.") });

export const waitQuery = strict({ wait: z.boolean().optional().describe('Answer once the new version is ready.') });

export function optionChanges(limits: Limits) {
  const { kernel, bandwidth, normalize, ridge, maxK, landmarks } = kernelFields(limits);
  return strict({
    kernel: kernel.nullable(),
    bandwidth: bandwidth.nullable(),
    normalize: normalize.nullable(),
    ridge: ridge.nullable(),
    maxK: maxK.nullable(),
    landmarks: landmarks.nullable(),
  });
}

const MAX_PAGE = 1000;

export const pageQuery = strict({
  offset: z.int().min(0).default(0).describe('How many items to skip.'),
  limit: z.int().min(0).max(MAX_PAGE).default(100).describe('How many items to return.'),
});
