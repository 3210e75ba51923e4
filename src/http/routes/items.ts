import type { FastifyPluginAsyncZod } from 'fastify-type-provider-zod';
import { noQuery } from '../../request/schemas/strict.js';
import { item, itemPage } from '../schemas/dataset-responses.js';
import { datasetPath, itemPath, pageQuery } from '../schemas/datasets.js';
import { failure, json } from '../schemas/responses.js';
import type { RouteOptions } from './options.js';

const page = {
  operationId: 'listItems',
  tags: ['datasets'],
  summary: 'Page through the items, in upload order',
  params: datasetPath,
  querystring: pageQuery,
  response: { 200: json('One page.', itemPage), default: failure },
};

const one = {
  operationId: 'getItem',
  tags: ['datasets'],
  summary: 'Read one item as it is stored',
  params: itemPath,
  querystring: noQuery,
  response: { 200: json('The item.', item), default: failure },
};

export const itemRoutes: FastifyPluginAsyncZod<RouteOptions> = async (app, { datasets }) => {
  app.get('/datasets/:name/items', { schema: page }, ({ params, query }) =>
    datasets.items(params.name, query.offset, query.limit),
  );
  app.get('/datasets/:name/items/:id', { schema: one }, ({ params }) => datasets.item(params.name, params.id));
  // Some proxies decode the %2F in an id.
  app.get<{ Params: { name: string; '*': string } }>(
    '/datasets/:name/items/*',
    { schema: { hide: true, querystring: noQuery } },
    ({ params }) => datasets.item(params.name, params['*']),
  );
};
