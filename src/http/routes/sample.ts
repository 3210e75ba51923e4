import type { FastifyReply, FastifyRequest } from 'fastify';
import type { FastifyPluginAsyncZod } from 'fastify-type-provider-zod';
import { z } from 'zod';
import type { Route } from '../../datasets/draws/call.js';
import { isEncoded, type Piece, textOf } from '../../datasets/draws/encoded.js';
import { DppError } from '../../errors.js';
import { batchBody } from '../../request/schemas/batch.js';
import { evaluateBody } from '../../request/schemas/evaluate.js';
import { sampleBody, sampleQuery } from '../../request/schemas/sample.js';
import { noQuery } from '../../request/schemas/strict.js';
import type { SampleRequest, SampleResponse } from '../../request/types.js';
import { disconnectSignal } from '../disconnect.js';
import { payloadFrom, readJsonBodies } from '../json.js';
import { detailsOf } from '../problem.js';
import { failure, json, problem } from '../schemas/responses.js';
import { evaluation, samples } from '../schemas/sample-responses.js';
import type { RouteOptions } from './options.js';

const tags = ['sampling'];
const response = { 200: json('The slates.', samples), default: failure };
const batchResults = z.strictObject({ results: z.array(z.union([samples, problem])) });

export const sampleRoutes: FastifyPluginAsyncZod<RouteOptions> = async (app, { datasets, limits }) => {
  readJsonBodies(app, limits);
  const reading = { bodyLimit: limits.sampleBodyBytes, config: { readOnly: true } };

  /** The result's type is that of the route's schema, or else text that a worker wrote to it. */
  function answer(route: Route, body: unknown, reply: FastifyReply): never {
    const result = datasets.answer(route, body as SampleRequest | Uint8Array, () => disconnectSignal(reply.raw));
    return (
      result instanceof Promise ? result.then((late) => payloadOf(late, reply)) : payloadOf(result, reply)
    ) as never;
  }

  const post = {
    tags,
    operationId: 'sample',
    summary: 'Draw slates',
    description: 'The body is JSON whatever its Content-Type.',
    querystring: noQuery,
    body: sampleBody(limits),
    response,
  };
  app.post('/sample', { schema: post, ...reading }, (request, reply) => answer('sample', request.body, reply));

  const get = {
    tags,
    operationId: 'sampleByQuery',
    summary: 'Draw slates, with the scalar fields in the query',
    querystring: sampleQuery(limits),
    response,
  };
  app.get('/sample', { schema: get }, (request, reply) =>
    answer('sample', request.query, reply.header('cache-control', 'no-store')),
  );

  const evaluate = {
    tags,
    operationId: 'evaluate',
    summary: 'The probabilities and distances of given slates',
    description: 'For off-policy evaluation: how likely this request is to give each slate.',
    querystring: noQuery,
    body: evaluateBody(limits),
    response: { 200: json('For each slate in order.', evaluation), default: failure },
  };
  app.post('/evaluate', { schema: evaluate, ...reading }, (request, reply) => answer('evaluate', request.body, reply));

  const batch = {
    tags,
    operationId: 'sampleBatch',
    summary: 'Answer many requests at once',
    description: 'Queries share their passes over the items, and the requests run on every core.',
    querystring: noQuery,
    body: batchBody(sampleBody(limits)),
    response: { 200: json('For each request in order, what `/sample` would give.', batchResults), default: failure },
  };
  const unparsed = { ...reading, config: { readOnly: true, unparsed: true } };
  app.post('/sample/batch', { schema: batch, ...unparsed }, async ({ body }: FastifyRequest, reply) => {
    const results = await datasets.batch(body as Uint8Array, disconnectSignal(reply.raw));
    const pieces = results.flatMap((result, at) => (at > 0 ? [',', ...piecesOf(result)] : piecesOf(result)));
    return payloadFrom(reply, ['{"results":[', ...pieces, ']}']) as never;
  });
};

function payloadOf(answer: object, reply: FastifyReply): unknown {
  if (isEncoded(answer)) {
    if (answer.list === 'samples') reply.drawn = { method: answer.head.method, trials: answer.trials };
    return payloadFrom(reply, textOf(answer));
  }
  const { method, samples: slates } = answer as Partial<SampleResponse>;
  if (slates) reply.drawn = { method, trials: slates.map(({ trials }) => trials) };
  return answer;
}

function piecesOf(result: object): Piece[] {
  if (result instanceof DppError) return [JSON.stringify(detailsOf(result))];
  if (result instanceof Error) throw result;
  return isEncoded(result) ? textOf(result) : [JSON.stringify(result)];
}
