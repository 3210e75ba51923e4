import { z } from 'zod';
import { DEFAULT_MAX_K, KERNELS, MAX_LANDMARKS } from '../../dpp/options.js';
import { type Limits, largestDpp } from '../../limits.js';

/** The query of an upload, and fields of a request with inline items. */
export function kernelFields(limits: Limits) {
  return {
    kernel: z
      .enum(KERNELS)
      .optional()
      .describe('How similarity is measured; `rbf` by default. `precomputed` takes the vectors as its matrix.'),
    bandwidth: z
      .number()
      .positive()
      .optional()
      .describe('Of `rbf`: `exp(−‖x−y‖²/(2·bandwidth²))`. Chosen from the data by default.'),
    normalize: z.boolean().optional().describe('Scale vectors to unit length in the kernel.'),
    ridge: z.number().min(0).optional().describe("Added to each item's self-similarity, so that any k is possible."),
    maxK: z
      .int()
      .min(1)
      .max(largestDpp(limits))
      .optional()
      .describe(`The slate size to prepare for, ${DEFAULT_MAX_K} by default. A larger k works while it is affordable.`),
    landmarks: z
      .int()
      .min(1)
      .max(MAX_LANDMARKS)
      .optional()
      .describe('The size of the Nyström approximation, from pilot trials by default. It changes speed, not the law.'),
  };
}
