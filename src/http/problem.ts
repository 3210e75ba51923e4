import { STATUS_CODES } from 'node:http';
import type { Socket } from 'node:net';
import type { ConnectionError, FastifyError, FastifyReply, FastifyRequest } from 'fastify';
import { DppError, ERROR_STATUS, type ErrorCode } from '../errors.js';
import { discardRestOfBody } from './body.js';
import { clientGone } from './disconnect.js';
import { PROBLEM_TYPE, type ProblemDetails } from './schemas/responses.js';

declare module 'fastify' {
  interface FastifyReply {
    /** For the log and the metrics. */
    errorCode?: ErrorCode;
  }
}

/** Every failure leaves through here, as RFC 9457 problem details. */
export function answerError(thrown: Error, request: FastifyRequest, reply: FastifyReply): void {
  const error = thrown instanceof DppError ? thrown : translate(thrown, request, reply);
  const problem = detailsOf(error);
  if (problem.status === 500) request.log.error({ err: thrown }, 'request failed');
  reply.errorCode = error.code;
  if (problem.status === 401) reply.header('www-authenticate', 'Bearer');
  if ([409, 429, 503].includes(problem.status) || error.extras.retryAfter !== undefined) {
    reply.header('retry-after', Math.max(1, Math.ceil(error.extras.retryAfter ?? 1)));
  }
  discardRestOfBody(request.raw, reply);
  reply.code(problem.status).type(PROBLEM_TYPE).send(JSON.stringify(problem));
}

export function answerUnknownRoute(request: FastifyRequest): never {
  const path = request.url.split('?', 1)[0];
  throw new DppError('route_not_found', `There is no route ${request.method} ${path}. /docs lists the routes.`);
}

/** For bytes that never became a request, so there is only a socket to write to. */
export function answerBrokenRequest(cause: ConnectionError, socket: Socket): void {
  if (socket.writable && cause.code !== 'ECONNRESET') {
    const problem = detailsOf(
      cause.code === 'HPE_HEADER_OVERFLOW'
        ? new DppError('too_large', 'The URL and headers are too long. Send long requests as a POST body.')
        : new DppError('invalid_request', `The request is not valid HTTP: ${cause.message}.`),
    );
    const body = JSON.stringify(problem);
    socket.write(
      `HTTP/1.1 ${problem.status} ${problem.title}\r\nConnection: close\r\nContent-Type: ${PROBLEM_TYPE}\r\n` +
        `Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`,
    );
  }
  socket.destroy();
}

export function detailsOf({ code, message, extras }: DppError): ProblemDetails {
  const status = ERROR_STATUS[code];
  const title = STATUS_CODES[status] ?? code;
  return { type: 'about:blank', title, status, code, detail: message, largestK: extras.largestK, ids: extras.ids };
}

function translate(error: Partial<FastifyError>, request: FastifyRequest, reply: FastifyReply): DppError {
  if (error.name === 'AbortError' && reply.raw.destroyed) return clientGone();
  if (error.code === 'FST_ERR_CTP_BODY_TOO_LARGE') {
    const limit = request.routeOptions.bodyLimit;
    return new DppError('too_large', `The body is over the limit of ${limit} bytes. Register large sets as a dataset.`);
  }
  if (error.code === 'FST_ERR_BAD_URL') {
    return new DppError('invalid_request', 'The path is not percent-encoded UTF-8. Write a literal % as %25.');
  }
  if (error.statusCode !== undefined && error.statusCode < 500) {
    return new DppError('invalid_request', `${error.message}.`);
  }
  // The message may hold paths or other internals, so it goes to the log alone.
  return new DppError('internal_error', `The server failed. Its log has the cause, under request ${request.id}.`);
}
