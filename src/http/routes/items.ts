import { Readable } from 'node:stream';
import type { FastifyPluginAsyncZod } from 'fastify-type-provider-zod';
import { z } from 'zod';
import { noQuery } from '../../request/schemas/strict.js';
import { item, itemPage } from '../schemas/dataset-responses.js';
import { datasetPath, itemPath, pageQuery } from '../schemas/datasets.js';
import { failure, json } from '../schemas/responses.js';
import { itemWriteRoutes } from './item-writes.js';
import type { RouteOptions } from './options.js';

const page = {
  operationId: 'listItems',
  tags: ['datasets'],
  summary: 'Page through the items, in the order of their upload or last change',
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

const NDJSON = 'application/x-ndjson';

const all = {
  operationId: 'exportDataset',
  tags: ['datasets'],
  summary: 'Download the items of one revision',
  params: datasetPath,
  querystring: noQuery,
  response: {
    200: {
      description:
        'An item on each line, ready to upload. The headers `dpp-version` and `dpp-revision` name the revision.',
      content: { [NDJSON]: { schema: z.string() } },
    },
    default: failure,
  },
};

export const itemRoutes: FastifyPluginAsyncZod<RouteOptions> = async (app, options) => {
  const { datasets } = options;
  await app.register(itemWriteRoutes, options);
  app.get('/datasets/:name/export', { schema: all }, async ({ params, method }, reply) => {
    const { version, revision, lines } = await datasets.exportItems(params.name);
    // A client that stops reading would keep the revision in memory.
    reply.raw.once('timeout', () => reply.raw.destroy());
    reply.type(NDJSON).headers({ 'dpp-version': version, 'dpp-revision': revision });
    if (method === 'HEAD') lines.destroy();
    return reply.send((method === 'HEAD' ? Readable.from([]) : lines) as never);
  });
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
