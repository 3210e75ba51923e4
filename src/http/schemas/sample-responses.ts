import { z } from 'zod';
import { METHODS } from '../../dpp/options.js';
import { jsonObject } from '../../request/schemas/values.js';
import { count } from './responses.js';

const item = z.strictObject({
  id: z.string(),
  score: z.number().optional(),
  metadata: jsonObject.optional(),
  inclusionProbability: z.number().optional(),
  stepProbability: z.number().optional().describe('Under `sequential`: its chance given the items before it.'),
});

const slate = z
  .strictObject({
    items: z.array(
      item.extend({ step: count.optional().describe('With `order`: its place in the order of choice, from 0.') }),
    ),
    filled: count.optional().describe('How many of the last items were not drawn, but fill the slate.'),
    trials: count.optional().describe('How many proposals it took.'),
    logProbability: z.number().optional(),
  })
  .meta({ id: 'Slate' });

export const samples = z
  .strictObject({
    dataset: z.string().optional(),
    version: count.optional(),
    revision: count.optional().describe('Of the items that were drawn from. It rises with every change.'),
    method: z
      .enum([...METHODS, 'top-k'])
      .exclude(['auto'])
      .describe('The one that ran.'),
    exact: z.boolean(),
    seed: count.describe('Send it again for the same slates.'),
    alpha: z.number().optional(),
    truncated: z.boolean().optional().describe('The slates are shorter than k.'),
    filled: count.optional().describe('The most items that any slate was filled with.'),
    skipped: z.array(z.string()).optional().describe('With `unknown: "skip"`, the ids that no item has.'),
    warnings: z.array(z.string()).optional().describe('What in the request is probably a mistake.'),
    plan: z
      .strictObject({
        strategy: z.string().describe('The one that ran. These names may change between releases.'),
        seconds: z.number().describe('Predicted work, with a share of any set-up that is cached.'),
        considered: z.array(
          z.strictObject({ strategy: z.string(), seconds: z.number().optional(), reason: z.string().optional() }),
        ),
      })
      .optional()
      .describe('With `explain`.'),
    samples: z.array(slate),
  })
  .meta({ id: 'Samples' });

const distance = z.number().nullable();

export const evaluation = samples
  .pick({ dataset: true, version: true, revision: true, alpha: true, truncated: true, skipped: true, warnings: true })
  .extend({
    method: samples.shape.method.optional().describe('The one whose probabilities these are.'),
    slates: z.array(
      z.strictObject({
        items: z.array(item),
        logProbability: z.number().nullable().optional().describe('Null for a slate that the request never gives.'),
        minDistance: distance.describe('The least `1 − c` of its pairs; null for fewer than two items.'),
        meanDistance: distance.describe('The mean `1 − c` of its pairs.'),
      }),
    ),
  })
  .meta({ id: 'Evaluation' });
