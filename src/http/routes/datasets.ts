import type { FastifyPluginAsyncZod } from 'fastify-type-provider-zod';
import { z } from 'zod';
import { noQuery } from '../../request/schemas/strict.js';
import { readJsonBodies } from '../json.js';
import { dataset, datasetList } from '../schemas/dataset-responses.js';
import { datasetPath, optionChanges, waitQuery } from '../schemas/datasets.js';
import { failure, json } from '../schemas/responses.js';
import type { RouteOptions } from './options.js';

/** Far more than kernel options take, and little enough to be parsed on the event loop. */
const OPTIONS_BYTES = 2 ** 16;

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

const optionsRoute: FastifyPluginAsyncZod<RouteOptions> = async (app, { datasets, limits }) => {
  readJsonBodies(app, limits);
  const schema = {
    ...common,
    operationId: 'patchDataset',
    summary: 'Prepare the stored items again, with other kernel options',
    description:
      'Options that are left out stay as they are, and null gives one its default. The old version serves until the ' +
      'new one is ready, and changes to its items are carried over.',
    params: datasetPath,
    querystring: waitQuery,
    body: optionChanges(limits),
    response: {
      200: json('Ready.', dataset),
      202: json('Stored durably. Preparation goes on.', dataset),
      default: failure,
    },
  };
  app.patch('/datasets/:name', { schema, bodyLimit: OPTIONS_BYTES }, async ({ params, query, body }, reply) => {
    const registration = await datasets.changeOptions(params.name, body);
    return query.wait ? registration.ready() : reply.code(202).send(registration.description);
  });
};

export const datasetRoutes: FastifyPluginAsyncZod<RouteOptions> = async (app, options) => {
  const { datasets } = options;
  await app.register(optionsRoute, options);
  app.get('/datasets', { schema: list }, async () => ({ datasets: await datasets.list() }));
  app.get('/datasets/:name', { schema: describe }, ({ params }) => datasets.describe(params.name));
  app.delete('/datasets/:name', { schema: remove }, async ({ params }, reply) => {
    await datasets.delete(params.name);
    return reply.code(204).send();
  });
};
