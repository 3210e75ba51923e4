// Parses and checks, in a worker, the bodies that are too large for the event loop.

import { z } from 'zod';
import { DppError } from '../../errors.js';
import type { Limits } from '../../limits.js';
import { parseJsonBody } from '../../request/json-body.js';
import { batchBody } from '../../request/schemas/batch.js';
import { evaluateBody } from '../../request/schemas/evaluate.js';
import { explainIssues } from '../../request/schemas/issues.js';
import { sampleBody } from '../../request/schemas/sample.js';
import type { SampleRequest } from '../../request/types.js';
import { type PackedError, packError } from '../workers/crossing.js';
import { type Call, callOf, type Route } from './call.js';

let schemas: { limits: string; sample: z.ZodType; evaluate: z.ZodType } | undefined;

function parsed<Value>(schema: z.ZodType, input: unknown): Value {
  const { error } = schema.safeParse(input);
  if (error) throw new DppError('invalid_request', explainIssues(error.issues, input, 'field'));
  return input as Value;
}

function checkedCall(route: Route, input: unknown, body: Uint8Array, limits: Limits): Call {
  const name = JSON.stringify(limits);
  if (schemas?.limits !== name) schemas = { limits: name, sample: sampleBody(limits), evaluate: evaluateBody(limits) };
  return callOf(route, parsed<SampleRequest>(schemas[route], input), limits, body);
}

export function readCall({ route, body, limits }: { route: Route; body: Uint8Array; limits: Limits }): Call {
  return checkedCall(route, parseJsonBody(body, limits.nesting), body, limits);
}

const envelope = batchBody(z.unknown());

/** A request that is not valid fails alone. The others are written out again, each as a body of its own. */
export function readBatch({ body, limits }: { body: Uint8Array; limits: Limits }): (Call | { error: PackedError })[] {
  // The envelope adds two levels.
  const { requests } = parsed<{ requests: unknown[] }>(envelope, parseJsonBody(body, limits.nesting + 2));
  const texts = requests.map((request) => JSON.stringify(request));
  const all = Buffer.from(new SharedArrayBuffer(texts.reduce((bytes, text) => bytes + Buffer.byteLength(text), 0)));
  let end = 0;
  return requests.map((request, at) => {
    const start = end;
    end += all.write(texts[at], start);
    try {
      return checkedCall('sample', request, new Uint8Array(all.buffer, start, end - start), limits);
    } catch (error) {
      return { error: packError(error) };
    }
  });
}
