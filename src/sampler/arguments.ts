// Arguments pass through the routes' own schemas, so a mistake gets the same words here as over HTTP.
import { z } from 'zod';
import { DppError } from '../errors.js';
import { checkMetadata, ItemFault, isRecord } from '../ingest/validate.js';
import { DEFAULT_LIMITS, type Limits } from '../limits.js';
import { explainIssues } from '../request/schemas/issues.js';
import { kernelFields } from '../request/schemas/kernel.js';
import { sampleBody } from '../request/schemas/sample.js';
import { strict } from '../request/schemas/strict.js';
import { list } from '../request/schemas/values.js';

const { uploadBytes: _upload, sampleBodyBytes: _body, ...IN_PROCESS } = DEFAULT_LIMITS;
const limitField = (name: string) => [name, (name === 'workSeconds' ? z.number() : z.int()).positive().optional()];
const limits = strict(Object.fromEntries(Object.keys(IN_PROCESS).map(limitField))).optional();
const limitOptions = strict({ limits });

/** The values are left to `inlineItems`, which names the item at fault. */
const given = z.unknown().optional();
const itemFields = strict({ id: given, vector: given, quality: given, metadata: given });
const item = z.preprocess((value) => (isRecord(value) ? value : {}), itemFields);

function rulesUnder(bounds: Limits) {
  const kernel = kernelFields(bounds);
  const { dataset: _dataset, ...inline } = sampleBody(bounds).shape;
  const draw = Object.entries(inline).filter(([name]) => name !== 'items' && !(name in kernel));
  return {
    limits: bounds,
    items: z.object({ items: list(item, bounds.items) }),
    options: strict({ ...kernel, limits, cacheMb: z.number().positive().optional() }),
    draw: strict(Object.fromEntries(draw)),
    inline: strict({ ...inline, items: inline.items.unwrap() }),
  };
}

export type Rules = ReturnType<typeof rulesUnder>;

const DEFAULT_RULES = rulesUnder(DEFAULT_LIMITS);

/** The limits that `options` asks for, and the schemas that enforce them. */
export function rulesFor(options: unknown): Rules {
  check(limitOptions, options, 'option');
  const asked = Object.entries((options as { limits?: Limits }).limits ?? {}).filter(([, max]) => max !== undefined);
  return asked.length === 0 ? DEFAULT_RULES : rulesUnder({ ...DEFAULT_LIMITS, ...Object.fromEntries(asked) });
}

export function check(schema: z.ZodType, input: unknown, noun: 'field' | 'option'): void {
  if (!isRecord(input)) throw new DppError('invalid_request', `Give the ${noun}s as an object.`);
  const { error } = schema.safeParse(input);
  if (error) throw new DppError('invalid_request', explainIssues(error.issues, input, noun));
}

/** Over HTTP the body's parser bounds this. Here a filter could even contain itself. */
export function checkFilterDepth(filter: unknown, { nesting }: Limits): void {
  try {
    checkMetadata(filter, { nesting, metadataBytes: Number.POSITIVE_INFINITY });
  } catch (error) {
    if (!(error instanceof ItemFault)) throw error;
    throw new DppError('invalid_request', `filter is nested more than ${nesting} deep. Flatten it.`);
  }
}

/** The schemas are for JSON, which has no typed arrays. */
export function withPlainVectors<Request extends { items: unknown }>(request: Request): Request {
  if (!Array.isArray(request?.items)) return request;
  const plain = (value: unknown): unknown => (ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : value);
  const items = request.items.map((entry) =>
    isRecord(entry) ? { ...entry, vector: plain(entry.vector) } : plain(entry),
  );
  return { ...request, items };
}
