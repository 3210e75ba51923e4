import { z } from 'zod';
import { KERNELS, METHODS } from '../../dpp/options.js';
import { ERROR_STATUS, type ErrorCode } from '../../errors.js';
import { DECIMAL_MARKS, FORMATS } from '../../ingest/options.js';
import { jsonObject } from '../../request/schemas/values.js';

export const PROBLEM_TYPE = 'application/problem+json';

const count = z.int().min(0);

export const problem = z
  .strictObject({
    type: z.string(),
    title: z.string(),
    status: z.int(),
    code: z.enum(Object.keys(ERROR_STATUS) as ErrorCode[]).describe('Stable: branch on this.'),
    detail: z.string().describe('The cause and what to do, in words.'),
    largestK: count.optional().describe('The largest k that would be answered.'),
  })
  .meta({ id: 'Problem' });

export type ProblemDetails = z.infer<typeof problem>;

export const dataset = z
  .strictObject({
    name: z.string(),
    status: z.enum(['preparing', 'ready', 'failed']),
    version: count.describe('The version that serves; without one, the version that is pending or has failed.'),
    items: count,
    dimensions: count,
    kernel: z.strictObject({
      type: z.enum(KERNELS),
      bandwidth: z.number().optional(),
      normalize: z.boolean(),
      ridge: z.number(),
    }),
    maxK: count,
    method: z.enum(['vfx', 'spectral']).optional().describe('What registration prepared for.'),
    landmarks: count.optional(),
    source: z
      .strictObject({
        format: z.enum(FORMATS),
        compression: z.literal('gzip').optional(),
        encoding: z.string().optional(),
        delimiter: z.string().optional(),
        decimal: z.enum(DECIMAL_MARKS).optional(),
        header: z.boolean().optional(),
        idField: z.string().optional(),
        vectorField: z.string().optional(),
        qualityField: z.string().optional(),
        metadataFields: z.array(z.string()).optional(),
      })
      .describe('How the file was read.'),
    warnings: z.array(z.string()),
    pending: z
      .strictObject({ version: count, phase: z.string(), progress: z.number().min(0).max(1) })
      .optional()
      .describe('A version that is being prepared.'),
    error: z
      .strictObject({ code: z.string(), detail: z.string() })
      .optional()
      .describe('Why the latest upload failed. An earlier version may still be serving.'),
  })
  .meta({ id: 'Dataset' });

export const datasetList = z.strictObject({ datasets: z.array(dataset) });

export const item = z
  .strictObject({
    id: z.string(),
    vector: z.array(z.number()),
    quality: z.number().optional(),
    metadata: jsonObject.optional(),
  })
  .meta({ id: 'Item' });

export const itemPage = z.strictObject({ items: z.array(item), total: count });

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

export const health = z.strictObject({ status: z.literal('ok') });

export function json<Schema extends z.ZodType>(description: string, schema: Schema) {
  return { description, content: { 'application/json': { schema } } };
}

export const failure = { description: 'Why the request failed.', content: { [PROBLEM_TYPE]: { schema: problem } } };
