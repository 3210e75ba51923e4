import { z } from 'zod';
import { METHODS } from '../../dpp/options.js';
import { METRICS } from '../../dpp/scan/best.js';
import { type Limits, largestPool } from '../../limits.js';
import { contextFields } from './context.js';
import { kernelFields } from './kernel.js';
import { strict } from './strict.js';
import { idSchema, jsonObject, list, vectorSchema } from './values.js';

function scalarFields(limits: Limits) {
  return {
    dataset: z.string().min(1).optional().describe('A registered name. Give this or `items`.'),
    k: z
      .int()
      .min(0)
      .max(limits.k)
      .optional()
      .describe('Draw exactly this many items (a k-DPP). Give one of `k`, `expectedSize` and `alpha`.'),
    expectedSize: z.number().positive().max(limits.k).optional().describe('Draw from a DPP of about this mean size.'),
    alpha: z.number().positive().optional().describe('Draw from `DPP(alpha·L)`.'),
    count: z.int().min(1).max(limits.count).optional().describe('How many independent slates; 1 by default.'),
    seed: z.int().min(0).optional().describe('The same upload, request and seed give the same slates.'),
    minRevision: z.int().min(0).optional().describe('Wait briefly for this revision of the dataset, or answer 503.'),
    method: z
      .enum(METHODS)
      .optional()
      .describe(
        '`auto`, the default, takes the cheapest exact method. `sequential`, `greedy` and `mcmc` are not exact.',
      ),
    diversity: z
      .number()
      .min(0)
      .max(1)
      .optional()
      .describe('How far scores give way to spread: 0 is the top k by score, 1 ignores scores; 0.5 by default.'),
    shortfall: z
      .enum(['error', 'truncate', 'fill'])
      .optional()
      .describe(
        'When k items are impossible: fail (the default), return as many as possible, or add the best of the rest.',
      ),
    fallback: z
      .boolean()
      .optional()
      .describe('Where the exact draw is out of reach, answer by the nearest affordable method, with `exact: false`.'),
    order: z
      .enum(['score', 'random', 'spread'])
      .optional()
      .describe(
        'Of the drawn items. `spread` keeps alike ones apart. `greedy` and `sequential` keep their own by default.',
      ),
    repulsion: z.number().min(0).optional().describe('For `sequential`: 0 ignores similarity; 12 by default.'),
    window: z
      .int()
      .min(1)
      .optional()
      .describe('For `greedy` and `sequential`: only this many neighbouring picks repel each other.'),
    steps: z.int().min(1).optional().describe('For `mcmc`: the length of the chain.'),
    withMetadata: z.boolean().optional().describe('Add `metadata` to each item.'),
    withProbabilities: z
      .boolean()
      .optional()
      .describe(
        "Add each slate's `logProbability`, and each item's `inclusionProbability` (`sequential`: `stepProbability`).",
      ),
    explain: z.boolean().optional().describe('Add `plan`: the strategy that ran, and why the others did not.'),
    ...kernelFields(limits),
  };
}

export function sampleQuery(limits: Limits) {
  return strict(scalarFields(limits));
}

/** Types, ranges and limits. Which fields go together is for the dataset service to say. */
export function sampleBody(limits: Limits) {
  const id = idSchema(limits);
  const vector = vectorSchema(limits);
  const score = z.number().optional().describe('Relevance on any scale; higher is better.');
  const quality = z.number().positive().optional();
  const metadata = jsonObject.refine(
    (value) => Buffer.byteLength(JSON.stringify(value)) <= limits.metadataBytes,
    `is larger than ${limits.metadataBytes} bytes as JSON`,
  );
  const item = strict({ id: id.optional(), vector, quality, score, metadata: metadata.optional() });
  const candidate = strict({
    id,
    score,
    quality,
    vector: vector.optional().describe('Used, with `metadata`, if no item has this id.'),
    metadata: metadata.optional(),
  });

  return strict({
    ...scalarFields(limits),
    items: list(z.union([item, vector], 'a vector, or an object with a vector'), limits.candidates)
      .optional()
      .describe('Draw from these items, with no registration. The kernel options are then fields of this body.'),
    candidates: list(z.union([candidate, ...id.options], 'an id, or an object with an id'), limits.candidates)
      .optional()
      .describe("Draw only from these. A candidate's `quality` multiplies the item's own."),
    exclude: list(id).optional().describe('Ids that must not be in the slate. Unknown ones get a warning.'),
    include: list(id, limits.k).optional().describe('Ids that must be in the slate. They count towards k.'),
    filter: jsonObject
      .optional()
      .describe('On metadata: `{field: value}`, with `$eq $ne $gt $gte $lt $lte $in $nin $exists $and $or`.'),
    ...contextFields(limits),
    metric: z
      .enum(METRICS)
      .optional()
      .describe('How a query scores; `euclidean` is minus the distance. By default, the one that suits the kernel.'),
    pool: z
      .int()
      .min(1)
      .max(largestPool(limits))
      .optional()
      .describe("How many of a query's best items become the candidates: by default 200 or 10·k, whichever is more."),
    minScore: z.number().optional().describe('Leave out candidates that score less.'),
    scoreScale: z
      .number()
      .positive()
      .optional()
      .describe('Divide scores by this, and not by their standard deviation.'),
    withScores: z.boolean().optional().describe('Add `score` to each item.'),
    unknown: z
      .enum(['error', 'skip'])
      .optional()
      .describe('For ids that no item has: fail and list them in `ids` (the default), or list them in `skipped`.'),
  });
}
