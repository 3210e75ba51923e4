import { z } from 'zod';
import { KERNELS } from '../../dpp/options.js';
import { jsonObject } from '../../request/schemas/values.js';
import { count } from './responses.js';
import { source } from './source.js';

export const dataset = z
  .strictObject({
    name: z.string(),
    status: z.enum(['preparing', 'ready', 'failed']),
    version: count.describe('The version that serves; without one, the version that is pending or has failed.'),
    revision: count.describe('Rises with every change to what serves, across versions too. 0 until a version serves.'),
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
    source,
    warnings: z.array(z.string()),
    pending: z
      .strictObject({ version: count, phase: z.string(), progress: z.number().min(0).max(1) })
      .optional()
      .describe('A version that is being prepared.'),
    compacting: z.literal(true).optional().describe('Changes to its items are being folded in. It serves meanwhile.'),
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

export const writeResult = z
  .strictObject({
    version: count.describe('The version that was changed.'),
    revision: count.describe('The first that has the write. Give it as `minRevision` to see the write on any replica.'),
    items: count.describe('How many the dataset holds after the write.'),
    added: count,
    updated: count.describe('Items that were replaced or patched.'),
    removed: count,
    missing: count.describe('Ids to remove that no item had.'),
    warnings: z.array(z.string()).optional().describe('About how the file was read.'),
  })
  .meta({ id: 'WriteResult' });

export const itemPage = z.strictObject({ items: z.array(item), total: count });
