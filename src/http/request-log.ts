import { randomBytes } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import type { FastifyInstance } from 'fastify';

const ID_HEADER = 'x-request-id';
const PLAIN_ID = /^[\w.:=/+-]{1,128}$/;

/** The caller's own id where it is plain text; otherwise one that is unique across replicas and restarts. */
export function requestIds(): (request: IncomingMessage) => string {
  const prefix = randomBytes(6).toString('hex');
  let count = 0;
  return ({ headers: { [ID_HEADER]: given } }) =>
    typeof given === 'string' && PLAIN_ID.test(given) ? given : `${prefix}-${++count}`;
}

/** Draws are POSTs too, but outside `/datasets`. */
function isChange(method: string, url: string): boolean {
  return method === 'POST'
    ? url.startsWith('/datasets')
    : method === 'PUT' || method === 'PATCH' || method === 'DELETE';
}

/**
 * One line for each change and each failure. Successful reads and draws come in floods, as do requests that are shed,
 * so those are logged at `debug`. Headers and the query are left out, since a key may be in either.
 */
export function logRequests(app: FastifyInstance): void {
  app.addHook('onRequest', (request, reply, done) => {
    reply.header(ID_HEADER, request.id);
    done();
  });
  app.addHook('onResponse', ({ method, url, log }, { statusCode: status, errorCode: code, elapsedTime }, done) => {
    const routine = status < 400 ? !isChange(method, url) : status === 429 || status === 503;
    if (!routine || log.level === 'debug') {
      const line = { method, path: url.split('?', 1)[0], status, code, ms: Math.round(elapsedTime * 100) / 100 };
      log[routine ? 'debug' : 'info'](line, 'request');
    }
    done();
  });
}
