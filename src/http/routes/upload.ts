import type { FastifyPluginAsyncZod } from 'fastify-type-provider-zod';
import { DppError } from '../../errors.js';
import { disconnectSignal } from '../disconnect.js';
import { formFile, isForm } from '../form-file.js';
import { guardHeader } from '../header-guard.js';
import { dataset } from '../schemas/dataset-responses.js';
import { datasetPath } from '../schemas/datasets.js';
import { failure, json } from '../schemas/responses.js';
import { uploadQuery } from '../schemas/upload.js';
import { uploadStream } from '../upload-stream.js';
import type { RouteOptions } from './options.js';

export const uploadRoute: FastifyPluginAsyncZod<RouteOptions> = async (app, { datasets, limits }) => {
  const schema = {
    operationId: 'putDataset',
    tags: ['datasets'],
    summary: 'Register or replace a dataset',
    description:
      'The body is the file, or a multipart form with the file and perhaps a second with its ids and metadata: JSON, ' +
      'NDJSON, CSV, TSV, .xlsx, .npy, .npz, Parquet, Arrow, safetensors, .fvecs, .bvecs, .fbin, word2vec or GloVe, ' +
      'plain or in gzip, zstd or zip. The format is read from its bytes. A replacement is atomic: the old version serves ' +
      'until the new one is ready, and stays if the new one fails.',
    params: datasetPath,
    querystring: uploadQuery(limits),
    response: {
      200: json('Replaced, and ready.', dataset),
      201: json('Created, and ready.', dataset),
      202: json('Stored durably. Preparation goes on.', dataset),
      default: failure,
    },
  };

  app.put('/datasets/:name', { schema }, async (request, reply) => {
    const { name } = request.params;
    const { wait, ...options } = request.query;
    const bytes = Number(request.headers['content-length']);
    if (bytes > limits.uploadBytes) {
      throw new DppError('too_large', `The upload has ${bytes} bytes. The limit is ${limits.uploadBytes}.`);
    }
    const body = uploadStream(request.raw);
    const file = isForm(request.headers)
      ? guardHeader(formFile(body, request.headers), { limits }, options)
      : guardHeader(body, { limits }, options, bytes || undefined);
    const registration = await datasets
      .register(name, file, options, disconnectSignal(reply.raw))
      .finally(() => body.destroy());
    const description = wait ? await registration.ready() : registration.description;
    return reply
      .code(wait ? (registration.created ? 201 : 200) : 202)
      .header('location', `/datasets/${encodeURIComponent(name)}`)
      .send(description);
  });
};
