import { z } from 'zod';
import { DECIMAL_MARKS, FORMATS } from '../../ingest/options.js';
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

const MAX_PAGE = 1000;

export const pageQuery = strict({
  offset: z.int().min(0).default(0).describe('How many items to skip.'),
  limit: z.int().min(0).max(MAX_PAGE).default(100).describe('How many items to return.'),
});

export function uploadQuery(limits: Limits) {
  const field = (holds: string) => z.string().min(1).optional().describe(`The field that holds each item's ${holds}.`);
  return strict({
    wait: z.boolean().optional().describe('Answer once the dataset is ready, not as soon as the upload is durable.'),
    ...kernelFields(limits),
    format: z.enum(FORMATS).optional().describe('Read from the bytes by default.'),
    idField: field('id'),
    vectorField: field('vector, or the columns that are its dimensions: `x,y,z`, `dim_*` or `first..last`'),
    qualityField: field('quality'),
    delimiter: z
      .string()
      .optional()
      .describe('Of a table: one character, or `tab`, `space`, `comma`, `semicolon` or `pipe`.'),
    encoding: z
      .string()
      .optional()
      .describe('Of text without a byte-order mark, such as `windows-1252` or `shift_jis`.'),
    header: z.boolean().optional().describe("Whether a table's first row names its columns."),
    decimal: z.enum(DECIMAL_MARKS).optional().describe("A table's decimal mark."),
  });
}
