import type { FastifyPluginAsyncZod } from 'fastify-type-provider-zod';
import { sampleBody, sampleQuery } from '../../request/schemas/sample.js';
import { noQuery } from '../../request/schemas/strict.js';
import { disconnectSignal } from '../disconnect.js';
import { shedLargeBodies } from '../guards/large-bodies.js';
import { onStall } from '../guards/stalls.js';
import { parseJsonBody } from '../json-body.js';
import { failure, json } from '../schemas/responses.js';
import { samples } from '../schemas/sample-responses.js';
import type { RouteOptions } from './options.js';

const common = { tags: ['sampling'], response: { 200: json('The slates.', samples), default: failure } };

export const sampleRoutes: FastifyPluginAsyncZod<RouteOptions> = async (app, { datasets, limits }) => {
  shedLargeBodies(app, limits.sampleBodyBytes);
  app.addHook('preParsing', (request, reply, _payload, done) => {
    onStall(request.raw, (error) => reply.sent || reply.send(error));
    done();
  });
  app.removeAllContentTypeParsers();
  app.addContentTypeParser<Buffer>('*', { parseAs: 'buffer' }, (_request, bytes, done) => {
    let body: unknown;
    try {
      body = parseJsonBody(bytes, limits.nesting);
    } catch (error) {
      return done(error as Error);
    }
    done(null, body);
  });

  const post = {
    ...common,
    operationId: 'sample',
    summary: 'Draw slates',
    description: 'The body is JSON whatever its Content-Type.',
    querystring: noQuery,
    body: sampleBody(limits),
  };
  app.post(
    '/sample',
    { schema: post, bodyLimit: limits.sampleBodyBytes, config: { readOnly: true } },
    (request, reply) => datasets.sample(request.body, () => disconnectSignal(reply.raw)),
  );

  const get = {
    ...common,
    operationId: 'sampleByQuery',
    summary: 'Draw slates, with the scalar fields in the query',
    querystring: sampleQuery(limits),
  };
  app.get('/sample', { schema: get }, (request, reply) => {
    reply.header('cache-control', 'no-store');
    return datasets.sample(request.query, () => disconnectSignal(reply.raw));
  });
};
