import type { FastifyPluginAsyncZod } from 'fastify-type-provider-zod';
import { z } from 'zod';
import { noQuery } from '../../request/schemas/strict.js';
import { dataset, datasetList } from '../schemas/dataset-responses.js';
import { datasetPath } from '../schemas/datasets.js';
import { failure, json } from '../schemas/responses.js';
import type { RouteOptions } from './options.js';

const common = { tags: ['datasets'], querystring: noQuery };

const list = {
  ...common,
  operationId: 'listDatasets',
  summary: 'List the datasets',
  response: { 200: json('Every dataset.', datasetList), default: failure },
};

const describe = {
  ...common,
  operationId: 'getDataset',
  summary: 'Describe a dataset, and the progress of its preparation',
  params: datasetPath,
  response: { 200: json('The dataset.', dataset), default: failure },
};

const remove = {
  ...common,
  operationId: 'deleteDataset',
  summary: 'Delete a dataset, and stop any work on it',
  params: datasetPath,
  response: { 204: z.undefined().describe('Deleted.'), default: failure },
};

export const datasetRoutes: FastifyPluginAsyncZod<RouteOptions> = async (app, { datasets }) => {
  app.get('/datasets', { schema: list }, async () => ({ datasets: await datasets.list() }));
  app.get('/datasets/:name', { schema: describe }, ({ params }) => datasets.describe(params.name));
  app.delete('/datasets/:name', { schema: remove }, async ({ params }, reply) => {
    await datasets.delete(params.name);
    return reply.code(204).send();
  });
};
