import { z } from 'zod';
import type { Limits } from '../../limits.js';

export function idSchema({ idBytes }: Limits) {
  const text = z.string().refine((id) => Buffer.byteLength(id) <= idBytes, `is longer than ${idBytes} bytes`);
  // Parsing has rounded a larger number already, and it could name another item.
  const integer = z
    .number()
    .refine(Number.isSafeInteger, 'is not an integer below 2^53, so its digits may be lost. Put it in quotes')
    .meta({ type: 'integer' });
  return z.union([text, integer], 'a string or an integer');
}

/** Passed on untouched: `z.record` copies, and drops a key named `__proto__`. */
export const jsonObject = z
  .custom<Record<string, unknown>>(
    (value) => typeof value === 'object' && value !== null && !Array.isArray(value),
    'must be a JSON object',
  )
  .meta({ type: 'object', additionalProperties: true });

/** Checked in one plain loop, as a body may hold millions of numbers. */
export function vectorSchema({ dimensions }: Limits) {
  return z
    .custom<number[]>()
    .check(({ value, issues }) => {
      if (!Array.isArray(value)) {
        issues.push({ code: 'invalid_type', expected: 'array', input: value });
      } else if (value.length === 0 || value.length > dimensions) {
        issues.push({ code: 'custom', message: `has ${value.length} numbers. Give 1 to ${dimensions}`, input: value });
      } else {
        const at = value.findIndex((x) => typeof x !== 'number' || !Number.isFinite(Math.fround(x)));
        if (at < 0) return;
        issues.push({ code: 'custom', message: 'must be a number within ±3.4e38', path: [at], input: value });
      }
    })
    .meta({ type: 'array', items: { type: 'number' }, minItems: 1, maxItems: dimensions });
}

const BATCH = 20_000;

/** `z.array` reports every bad entry before it looks at the length. This stops early, so a refusal is cheap. */
export function list<Entry extends z.ZodType>(entry: Entry, max?: number) {
  const entries = z.array(entry);
  return z.preprocess(
    (value, { issues }) => {
      if (!Array.isArray(value)) return value;
      if (max !== undefined && value.length > max) {
        issues.push({ code: 'custom', message: `has ${value.length} entries. The limit is ${max}`, input: value });
        return value;
      }
      for (let end = BATCH; end < value.length; end += BATCH) {
        if (!entries.safeParse(value.slice(end - BATCH, end)).success) return value.slice(0, end);
      }
      return value;
    },
    max === undefined ? entries : entries.max(max),
  );
}
