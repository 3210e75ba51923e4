import type { FastifySchemaCompiler } from 'fastify';
import { z } from 'zod';
import { DppError } from '../errors.js';
import { explainIssues } from '../request/schemas/issues.js';

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

type Outcome = { value: unknown } | { error: DppError };

export const compileValidator: FastifySchemaCompiler<z.ZodObject> = ({ schema, httpPart }) => {
  const validate = (input: unknown): Outcome => {
    // A body that was left as bytes is checked by a worker.
    if (input instanceof Uint8Array) return { value: input };
    const result = schema.safeParse(input);
    if (result.success) return { value: result.data };
    const noun = httpPart === 'body' ? 'field' : 'query parameter';
    return { error: new DppError('invalid_request', explainIssues(result.error.issues, input, noun)) };
  };
  if (httpPart !== 'querystring') return validate;

  const types = new Map(Object.entries(schema.shape).map(([name, field]) => [name, typeOf(field)]));
  return (query: Record<string, string | string[]>): Outcome => {
    for (const [name, text] of Object.entries(query)) {
      if (typeof text === 'string') (query as Record<string, unknown>)[name] = fromText(text, types.get(name));
      else if (types.has(name)) {
        return { error: new DppError('invalid_request', `${name} is given ${text.length} times. Give it once.`) };
      }
    }
    return validate(query);
  };
};

function typeOf(field: z.core.$ZodType): string {
  return field instanceof z.ZodOptional || field instanceof z.ZodDefault ? typeOf(field.unwrap()) : field._zod.def.type;
}

/** Stricter than zod's coercion, which reads `k=` as 0 and `wait=false` as true. What does not convert stays text. */
function fromText(text: string, type: string | undefined): unknown {
  if (type === 'number' && DECIMAL.test(text)) return Number(text);
  if (type === 'boolean' && /^(true|false)$/i.test(text)) return text.toLowerCase() === 'true';
  return text;
}
