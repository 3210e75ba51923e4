import type { FastifyInstance } from 'fastify';
import type { Registry } from 'prom-client';
import { z } from 'zod';
import { failure } from '../schemas/responses.js';

const schema = {
  operationId: 'metrics',
  tags: ['operations'],
  summary: 'Metrics for Prometheus',
  response: {
    200: { description: "In Prometheus's text format.", content: { 'text/plain': { schema: z.string() } } },
    default: failure,
  },
};

export function metricsRoute(app: FastifyInstance, registry: Registry): void {
  app.get('/metrics', { schema }, async (_request, reply) =>
    reply.type(registry.contentType).send(await registry.metrics()),
  );
}
