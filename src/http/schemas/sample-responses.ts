import { z } from 'zod';
import { METHODS } from '../../dpp/options.js';
import { jsonObject } from '../../request/schemas/values.js';
import { count } from './responses.js';

const slate = z
  .strictObject({
    items: z.array(
      z.strictObject({ id: z.string(), metadata: jsonObject.optional(), inclusionProbability: z.number().optional() }),
    ),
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
