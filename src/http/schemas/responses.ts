import { z } from 'zod';
import { ERROR_STATUS, type ErrorCode } from '../../errors.js';

export const PROBLEM_TYPE = 'application/problem+json';

export const count = z.int().min(0);

export const problem = z
  .strictObject({
    type: z.string(),
    title: z.string(),
    status: z.int(),
    code: z.enum(Object.keys(ERROR_STATUS) as ErrorCode[]).describe('Stable: branch on this.'),
    detail: z.string().describe('The cause and what to do, in words.'),
    largestK: count.optional().describe('The largest k that would be answered.'),
    ids: z.array(z.string()).optional().describe('With `unknown_item`: every id that no item has.'),
  })
  .meta({ id: 'Problem' });

export type ProblemDetails = z.infer<typeof problem>;

export const health = z.strictObject({ status: z.literal('ok') });

export function json<Schema extends z.ZodType>(description: string, schema: Schema) {
  return { description, content: { 'application/json': { schema } } };
}

export const failure = { description: 'Why the request failed.', content: { [PROBLEM_TYPE]: { schema: problem } } };
