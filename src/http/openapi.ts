import swagger from '@fastify/swagger';
import swaggerUi from '@fastify/swagger-ui';
import type { FastifyInstance } from 'fastify';
import { jsonSchemaTransform, jsonSchemaTransformObject } from 'fastify-type-provider-zod';
import { BATCH_EXAMPLES, EVALUATE_EXAMPLES, PARAMETER_EXAMPLES, SAMPLE_EXAMPLES, UPLOAD_EXAMPLES } from './examples.js';
import { VERSION } from './version.js';

interface Operation {
  parameters?: { name: string; example?: unknown }[];
  requestBody: { required: boolean; content: Record<string, { schema: object; examples?: object }> };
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

/** Adds what the route schemas cannot say: examples, and the upload's body, which no schema validates. */
function complete({ paths, components }: Document): void {
  for (const operation of Object.values(paths).flatMap(Object.values<Operation>)) {
    for (const parameter of operation.parameters ?? []) parameter.example = PARAMETER_EXAMPLES[parameter.name];
  }
  paths['/sample'].post.requestBody.content['application/json'].examples = SAMPLE_EXAMPLES;
  paths['/sample/batch'].post.requestBody.content['application/json'].examples = BATCH_EXAMPLES;
  paths['/evaluate'].post.requestBody.content['application/json'].examples = EVALUATE_EXAMPLES;
  paths['/datasets/{name}'].put.requestBody = {
    required: true,
    content: {
      'application/json': {
        schema: { description: 'A list of `{id, vector, quality?, metadata?}` or of bare vectors, or `{items}`.' },
        examples: UPLOAD_EXAMPLES,
      },
      'multipart/form-data': {
        schema: { type: 'object', properties: { file: { type: 'string', format: 'binary' } }, required: ['file'] },
      },
      'application/octet-stream': { schema: { type: 'string', format: 'binary' } },
    },
  };
  // Each named schema gets a twin for requests, and all of ours are responses.
  for (const name of Object.keys(components.schemas)) if (name.endsWith('Input')) delete components.schemas[name];
}
