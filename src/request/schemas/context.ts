import { z } from 'zod';
import { CONTEXT_LIMITS, type Limits } from '../../limits.js';
import { strict } from './strict.js';
import { idSchema, jsonObject, list, vectorSchema } from './values.js';

/** Not `z.record`, which drops a field named `__proto__`, and with it a rule. */
const maxPer = z
  .custom<Record<string, number>>()
  .check(({ value, issues }) => {
    if (typeof value !== 'object' || value === null || Array.isArray(value)) {
      issues.push({ code: 'invalid_type', expected: 'object', input: value });
      return;
    }
    const fields = Object.keys(value);
    const bad = fields.find((field) => !Number.isSafeInteger(value[field]) || value[field] < 1);
    if (fields.length > CONTEXT_LIMITS.maxPer) {
      const message = `has ${fields.length} fields. The limit is ${CONTEXT_LIMITS.maxPer}`;
      issues.push({ code: 'custom', message, input: value });
    } else if (bad !== undefined) {
      issues.push({ code: 'custom', message: 'must be an integer of at least 1', path: [bad], input: value });
    }
  })
  .meta({
    type: 'object',
    additionalProperties: { type: 'integer', minimum: 1 },
    maxProperties: CONTEXT_LIMITS.maxPer,
  });

/** What the person wants and has seen, and what the slate must obey. */
export function contextFields(limits: Limits) {
  const id = idSchema(limits);
  const vector = vectorSchema(limits);
  const strength = z.number().positive().max(1).optional().describe('How strongly it repels; 1 by default.');
  const seen = strict({ id: id.optional(), vector: vector.optional(), strength });
  const quota = strict({ filter: jsonObject, count: z.int().min(0).max(CONTEXT_LIMITS.atLeastCount) });
  return {
    query: vector
      .optional()
      .describe('Scores the `candidates`, or else every item that passes `filter` and `exclude`, by `metric`.'),
    like: list(id, CONTEXT_LIMITS.like)
      .optional()
      .describe('In place of `query`: the mean of these items’ vectors is the query, and they are excluded.'),
    unlike: list(z.union([seen, ...id.options], 'an id, or an object with an id or a vector'), CONTEXT_LIMITS.unlike)
      .optional()
      .describe('What was just seen. These repel as included items do, but are not in the slate.'),
    rules: strict({
      maxPer: maxPer.optional().describe('`{field: n}`: at most n items share a value of that metadata field.'),
      atLeast: list(quota, CONTEXT_LIMITS.atLeast).optional().describe('At least `count` items pass each `filter`.'),
      maxSimilarity: z
        .number()
        .min(0)
        .max(1)
        .optional()
        .describe('No drawn item is more like another item of the slate, or one in `unlike`, than this.'),
    })
      .optional()
      .describe('Every slate obeys these. An exact method draws the DPP given that they hold.'),
  };
}
