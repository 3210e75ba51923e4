import type { IncomingMessage, Server } from 'node:http';
import type { FastifyInstance, FastifyReply } from 'fastify';

const MEDIA_TYPE = /^[\w.+-]+\/[\w.+-]+\s*(;|$)/;
const LINGER_MS = 10_000;

/** No route goes by Content-Type: each reads its own body, and one that takes none ignores it. */
export function leaveBodiesUnread(app: FastifyInstance): void {
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', (_request, _payload, done) => done(null));
  app.addHook('onRequest', ({ method, raw }, _reply, done) => {
    // Fastify answers 415 to a malformed type before it looks for a parser.
    if (method !== 'GET' && !MEDIA_TYPE.test(raw.headers['content-type'] ?? '')) delete raw.headers['content-type'];
    done();
  });
}

/** Holds back `100 Continue` until the body is wanted, so that a request refused by its headers never sends it. */
export function continueOnFirstRead(server: Server): void {
  server.on('checkContinue', (request, response) => {
    request.once('resume', () => {
      if (!response.headersSent) response.writeContinue();
    });
    server.emit('request', request, response);
  });
}

/**
 * Throws away, for a while, the rest of a body that was refused. Closing at once would reset the connection, and a
 * client that reads only after it has sent everything would see a broken pipe in place of the reason.
 */
export function discardRestOfBody(request: IncomingMessage, reply: FastifyReply): void {
  if (request.complete !== false) return;
  if (!reply.server.drain.started) reply.removeHeader('connection');
  reply.raw.once('finish', () => {
    setTimeout(() => request.complete || request.destroy(), LINGER_MS).unref();
    request.resume();
  });
}
