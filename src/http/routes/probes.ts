import type { FastifyPluginAsyncZod } from 'fastify-type-provider-zod';
import { DppError } from '../../errors.js';
import { failure, health, json } from '../schemas/responses.js';

const OK = { status: 'ok' } as const;

const common = { tags: ['operations'], security: [], response: { 200: json('Yes.', health), default: failure } };

export const probeRoutes: FastifyPluginAsyncZod = async (app) => {
  app.get('/healthz', { schema: { ...common, operationId: 'health', summary: 'Is the process alive?' } }, () => OK);
  app.get('/readyz', { schema: { ...common, operationId: 'ready', summary: 'Should it be sent requests?' } }, () => {
    if (app.drain.started) throw new DppError('overloaded', 'The server is shutting down.');
    return OK;
  });
};
