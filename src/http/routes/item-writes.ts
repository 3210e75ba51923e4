import type { FastifyReply, FastifyRequest } from 'fastify';
import type { FastifyPluginAsyncZod } from 'fastify-type-provider-zod';
import { writeBodies } from '../../datasets/changes/bodies.js';
import type { WriteResult } from '../../datasets/service.js';
import { DppError } from '../../errors.js';
import { noQuery, strict } from '../../request/schemas/strict.js';
import { disconnectSignal } from '../disconnect.js';
import { formFile, isForm } from '../form-file.js';
import { readJsonBodies } from '../json.js';
import { writeResult } from '../schemas/dataset-responses.js';
import { datasetPath, itemPath } from '../schemas/datasets.js';
import { failure, json } from '../schemas/responses.js';
import { readFields } from '../schemas/upload.js';
import { uploadStream } from '../upload-stream.js';
import type { RouteOptions } from './options.js';

const ITEMS = '/datasets/:name/items';

const common = {
  tags: ['datasets'],
  params: datasetPath,
  querystring: noQuery,
  response: { 200: json('The whole write is durable.', writeResult), default: failure },
};

const ONE_ITEM = [
  { method: 'PUT', kind: 'put', operationId: 'putItem', summary: 'Add an item, or replace the one with this id' },
  { method: 'PATCH', kind: 'patch', operationId: 'patchItem', summary: "Change an item's quality or metadata" },
] as const;

type ItemParams = { name: string; id?: string; '*'?: string };

const idOf = (params: ItemParams): string => params.id ?? (params['*'] as string);
const bytesOf = ({ body }: FastifyRequest): Uint8Array => (body as Uint8Array | undefined) ?? new Uint8Array(0);

/** The writes whose bodies are files, or are ignored. */
export const itemWriteRoutes: FastifyPluginAsyncZod<RouteOptions> = async (app, options) => {
  const { datasets, limits } = options;
  const upsert = {
    ...common,
    operationId: 'upsertItems',
    summary: 'Add items, or replace those whose ids exist',
    description: `The body is a file in any upload format, with an id for each of up to ${limits.writeItems} items.`,
    querystring: strict(readFields),
  };
  app.post(ITEMS, { schema: upsert }, ({ params, query, headers, raw }, reply) => {
    const bytes = Number(headers['content-length']);
    if (bytes > limits.uploadBytes) {
      throw new DppError('too_large', `The body has ${bytes} bytes. The limit is ${limits.uploadBytes}.`);
    }
    const body = uploadStream(raw);
    return datasets
      .upsertItems(params.name, isForm(headers) ? formFile(body, headers) : body, query, disconnectSignal(reply.raw))
      .finally(() => body.destroy());
  });

  const remove = ({ params }: { params: ItemParams }): Promise<WriteResult> =>
    datasets.changeItems(params.name, { kind: 'remove', id: idOf(params) });
  const schema = { ...common, operationId: 'deleteItem', summary: 'Remove an item', params: itemPath };
  app.delete(`${ITEMS}/:id`, { schema }, remove);
  // Some proxies decode the %2F in an id.
  app.delete<{ Params: ItemParams }>(`${ITEMS}/*`, { schema: { hide: true, querystring: noQuery } }, remove);

  await app.register(jsonRoutes, options);
};

/** The service checks these bodies, in a worker if they are large. */
const jsonRoutes: FastifyPluginAsyncZod<RouteOptions> = async (app, { datasets, limits }) => {
  readJsonBodies(app, limits);
  const bodies = writeBodies(limits);
  const reading = { bodyLimit: limits.sampleBodyBytes, config: { unparsed: true } };

  for (const { method, kind, ...about } of ONE_ITEM) {
    const handler = (request: FastifyRequest, reply: FastifyReply): Promise<WriteResult> => {
      const params = request.params as ItemParams;
      const change = { kind, id: idOf(params), body: bytesOf(request) };
      return datasets.changeItems(params.name, change, disconnectSignal(reply.raw));
    };
    const schema = { ...common, ...about, params: itemPath, body: bodies[kind] };
    app.route({ method, url: `${ITEMS}/:id`, schema, handler, ...reading });
    app.route({ method, url: `${ITEMS}/*`, schema: { hide: true, querystring: noQuery }, handler, ...reading });
  }

  const many = (kind: 'patchMany' | 'removeMany') => (request: FastifyRequest, reply: FastifyReply) =>
    datasets.changeItems(
      (request.params as ItemParams).name,
      { kind, body: bytesOf(request) },
      disconnectSignal(reply.raw),
    );
  const patch = { ...common, operationId: 'patchItems', summary: 'Change the quality or metadata of many items' };
  app.patch(ITEMS, { schema: { ...patch, body: bodies.patchMany }, ...reading }, many('patchMany'));
  const remove = { ...common, operationId: 'deleteItems', summary: 'Remove items by their ids, or by a filter' };
  app.post(`${ITEMS}/delete`, { schema: { ...remove, body: bodies.removeMany }, ...reading }, many('removeMany'));
};
