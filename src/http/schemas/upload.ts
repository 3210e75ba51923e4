import { z } from 'zod';
import { DECIMAL_MARKS, FORMATS, QUOTINGS } from '../../ingest/options.js';
import type { Limits } from '../../limits.js';
import { kernelFields } from '../../request/schemas/kernel.js';
import { strict } from '../../request/schemas/strict.js';

const field = (holds: string) => z.string().min(1).optional().describe(`The field that holds each item's ${holds}.`);

/** How to read a file. */
export const readFields = {
  format: z.enum(FORMATS).optional().describe('Read from the bytes by default.'),
  idField: field('id'),
  vectorField: field('vector, or the columns that are its dimensions: `x,y,z`, `dim_*` or `first..last`'),
  qualityField: field('quality'),
  delimiter: z
    .string()
    .optional()
    .describe('Of a table: one character, or `tab`, `space`, `comma`, `semicolon` or `pipe`.'),
  encoding: z.string().optional().describe('Of text without a byte-order mark, such as `windows-1252` or `shift_jis`.'),
  header: z.boolean().optional().describe("Whether a table's first row names its columns."),
  decimal: z.enum(DECIMAL_MARKS).optional().describe("A table's decimal mark."),
  quotes: z
    .enum(QUOTINGS)
    .optional()
    .describe(
      "How a table writes a quote: `doubled`, after a `backslash`, as plain text (`none`), or as `postgres`'s COPY does.",
    ),
  sheet: z
    .string()
    .min(1)
    .optional()
    .describe('The sheet of an .xlsx workbook. By default, the first that is visible.'),
};

export function uploadQuery(limits: Limits) {
  return strict({
    wait: z.boolean().optional().describe('Answer once the dataset is ready, not as soon as the upload is durable.'),
    ...kernelFields(limits),
    ...readFields,
  });
}
