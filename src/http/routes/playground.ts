import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import fastifyStatic from '@fastify/static';
import type { FastifyPluginAsync } from 'fastify';

/** The same folder whether this file runs from src/ or from dist/. */
const ROOT = fileURLToPath(new URL('../../../dist/web', import.meta.url));

const ML_MATRIX = dirname(createRequire(import.meta.url).resolve('ml-matrix'));

/** Nothing inline and nothing from elsewhere. Without Trusted Types policies, no string can become markup. */
const POLICY = [
  ...['script', 'style', 'img', 'connect'].map((kind) => `${kind}-src 'self'`),
  ...['default-src', 'base-uri', 'form-action', 'frame-ancestors', 'trusted-types'].map((name) => `${name} 'none'`),
  "require-trusted-types-for 'script'",
].join('; ');

const HEADERS = {
  'content-security-policy': POLICY,
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'no-referrer',
};

/** The page at `/`, and its files under `/playground/`. They hold no data. */
export const playgroundRoutes: FastifyPluginAsync = async (app) => {
  await app.register(fastifyStatic, {
    root: ROOT,
    prefix: '/playground/',
    index: false,
    wildcard: false,
    setHeaders: (reply) => reply.headers(HEADERS),
  });
  app.get('/', { schema: { hide: true } }, (_request, reply) => reply.sendFile('index.html'));
  app.get('/playground/ml-matrix.js', { schema: { hide: true } }, (_request, reply) =>
    reply.sendFile('matrix.umd.js', ML_MATRIX),
  );
};
