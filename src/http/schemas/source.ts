import { z } from 'zod';
import { COMPRESSIONS, DECIMAL_MARKS, FORMATS } from '../../ingest/options.js';

export const source = z
  .strictObject({
    format: z.enum(FORMATS),
    compression: z.enum(COMPRESSIONS).optional(),
    encoding: z.string().optional(),
    delimiter: z.string().optional(),
    decimal: z.enum(DECIMAL_MARKS).optional(),
    header: z.boolean().optional(),
    idField: z.string().optional(),
    vectorField: z.string().optional(),
    qualityField: z.string().optional(),
    metadataFields: z.array(z.string()).optional(),
  })
  .describe('How the file was read.');
