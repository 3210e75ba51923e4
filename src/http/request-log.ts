import type { FastifyInstance } from 'fastify';

/** One line for each change and each failure. Successful reads and draws are too many, and are logged at `debug`. */
export function logRequests(app: FastifyInstance): void {
  app.addHook('onResponse', ({ method, url, log }, reply, done) => {
    const routine = reply.statusCode < 400 && method !== 'PUT' && method !== 'DELETE';
    log[routine ? 'debug' : 'info']({ method, url, status: reply.statusCode, ms: reply.elapsedTime }, 'request');
    done();
  });
}
