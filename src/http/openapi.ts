import swagger from '@fastify/swagger';
import swaggerUi from '@fastify/swagger-ui';
import type { FastifyInstance } from 'fastify';
import { jsonSchemaTransform, jsonSchemaTransformObject } from 'fastify-type-provider-zod';
import { parameterExample, REQUEST_EXAMPLES } from './examples.js';
import { FAILURE_EXAMPLE, RESPONSE_EXAMPLES } from './response-examples.js';
import { VERSION } from './version.js';

type Content = Record<string, { schema: object; example?: unknown; examples?: object }>;

interface Operation {
  operationId: string;
  parameters?: { name: string; example?: unknown }[];
  requestBody?: { required: boolean; content: Content };
  responses: Record<string, { content?: Content }>;
}

interface Document {
  paths: Record<string, Record<string, Operation>>;
  components: { schemas: Record<string, unknown> };
}

/** Serves /openapi.json and Swagger UI. It documents the routes that are added after it. */
export async function registerDocs(app: FastifyInstance): Promise<void> {
  await app.register(swagger, {
    openapi: {
      openapi: '3.1.0',
      info: {
        title: 'dpp-server',
        version: VERSION,
        description:
          'Exact DPP and k-DPP sampling: slates that are good and unlike each other.\n\n' +
          'Execute `PUT /datasets/{name}` first. It registers the dataset that the other examples use.',
        license: { name: 'MIT', identifier: 'MIT' },
      },
      servers: [{ url: '/' }],
      components: {
        securitySchemes: {
          key: { type: 'http', scheme: 'bearer', description: 'DPP_API_KEY, or DPP_READ_KEY to sample and read.' },
        },
      },
      // The empty choice is a server that has no keys.
      security: [{ key: [] }, {}],
      tags: [
        { name: 'datasets', description: 'Register items once, and draw from them many times.' },
        { name: 'sampling', description: 'Draw slates from a dataset, or from items in the request.' },
        { name: 'operations', description: 'For load balancers and monitoring.' },
      ],
    },
    transform: jsonSchemaTransform,
    transformObject: (source) => {
      const document = jsonSchemaTransformObject(source);
      complete(document as Document);
      return document;
    },
  });
  await app.register(swaggerUi, {
    routePrefix: '/docs',
    theme: { title: 'dpp-server' },
    uiConfig: { layout: 'BaseLayout', tryItOutEnabled: true, displayRequestDuration: true },
  });
  app.get('/openapi.json', { schema: { hide: true } }, () => app.swagger());
}

/** The body of a route that takes a file, which no schema validates. */
function fileBody(): NonNullable<Operation['requestBody']> {
  const binary = { type: 'string', format: 'binary' };
  const ids = { ...binary, description: 'Ids and metadata, a row for each vector of `file`.' };
  return {
    required: true,
    content: {
      'application/json': { schema: { description: 'A list of `{id, vector, quality?, metadata?}`, or `{items}`.' } },
      'multipart/form-data': { schema: { type: 'object', properties: { file: binary, ids }, required: ['file'] } },
      'application/octet-stream': { schema: binary },
    },
  };
}

/** Adds what the route schemas cannot say: examples, and bodies that are files. */
function complete({ paths, components }: Document): void {
  for (const operation of Object.values(paths).flatMap(Object.values<Operation>)) {
    const { operationId, parameters = [], responses } = operation;
    for (const parameter of parameters) parameter.example = parameterExample(operationId, parameter.name);
    if (operationId === 'putDataset' || operationId === 'upsertItems') operation.requestBody = fileBody();
    const json = operation.requestBody?.content['application/json'];
    const bodies = Object.entries(REQUEST_EXAMPLES[operationId] ?? {});
    if (json) json.examples = Object.fromEntries(bodies.map(([summary, value], at) => [at + 1, { summary, value }]));
    for (const [status, { content = {} }] of Object.entries(responses)) {
      const example = status === 'default' ? FAILURE_EXAMPLE : RESPONSE_EXAMPLES[operationId];
      for (const type of Object.keys(content)) content[type] = { ...content[type], example };
    }
  }
  // Each named schema gets a twin for requests, and all of ours are responses.
  for (const name of Object.keys(components.schemas)) if (name.endsWith('Input')) delete components.schemas[name];
}
