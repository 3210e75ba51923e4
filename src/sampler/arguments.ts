// Arguments pass through the routes' own schemas, so a mistake gets the same words here as over HTTP.
import { z } from 'zod';
import { DppError } from '../errors.js';
import { isRecord } from '../ingest/validate.js';
import { DEFAULT_LIMITS, type Limits } from '../limits.js';
import { evaluateBody } from '../request/schemas/evaluate.js';
import { explainIssues } from '../request/schemas/issues.js';
import { kernelFields } from '../request/schemas/kernel.js';
import { sampleBody } from '../request/schemas/sample.js';
import { strict } from '../request/schemas/strict.js';
import { list } from '../request/schemas/values.js';
import type { SampleRequest } from '../request/types.js';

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
  const onDataset = (shape: z.ZodRawShape) => {
    const fields = Object.entries(shape).filter(
      ([name]) => name !== 'items' && name !== 'dataset' && !(name in kernel),
    );
    return strict(Object.fromEntries(fields));
  };
  return {
    limits: bounds,
    items: z.object({ items: list(item, bounds.items) }),
    options: strict({ ...kernel, limits, cacheMb: z.number().positive().optional() }),
    kernel: strict(kernel),
    patches: z.object({ items: list(strict({ id: given, quality: given, metadata: given }), bounds.items) }),
    draw: onDataset(inline),
    evaluation: onDataset(evaluateBody(bounds).shape),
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
export function checkDepth(name: string, value: unknown, { nesting }: Limits): void {
  const deeper = (member: unknown, levels: number): boolean =>
    typeof member === 'object' &&
    member !== null &&
    (levels === 0 || Object.values(member).some((inner) => deeper(inner, levels - 1)));
  if (deeper(value, nesting)) {
    throw new DppError('invalid_request', `${name} is nested more than ${nesting} deep. Flatten it.`);
  }
}

export function checkDepths({ filter, rules, candidates }: SampleRequest, limits: Limits): void {
  checkDepth('filter', filter, limits);
  for (const rule of rules?.atLeast ?? []) checkDepth('A filter in rules.atLeast', rule.filter, limits);
  for (const one of candidates ?? []) {
    if (typeof one === 'object') checkDepth("A candidate's metadata", one.metadata, limits);
  }
}

const plain = (value: unknown): unknown => (ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : value);
const hasTypedVector = (entry: unknown): boolean => ArrayBuffer.isView(isRecord(entry) ? entry.vector : entry);

/** A matrix is known by its method, so that one from another copy of ml-matrix serves too. */
export function rowsOf(items: unknown): unknown {
  return isRecord(items) && typeof items.to2DArray === 'function' ? items.to2DArray() : items;
}

/** The schemas are for JSON, which has no typed arrays. */
export function withPlainVectors(request: unknown): unknown {
  if (!isRecord(request)) return request;
  const copy = { ...request };
  if (copy.items) copy.items = rowsOf(copy.items);
  if (copy.query) copy.query = plain(copy.query);
  for (const name of ['items', 'candidates', 'unlike']) {
    const entries = copy[name];
    if (!Array.isArray(entries) || !entries.some(hasTypedVector)) continue;
    copy[name] = entries.map((entry) => (isRecord(entry) ? { ...entry, vector: plain(entry.vector) } : plain(entry)));
  }
  return copy;
}
