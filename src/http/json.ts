// JSON bodies and answers of any size, of which only the small ones are parsed or written on the event loop.
import { Readable } from 'node:stream';
import type { FastifyInstance, FastifyReply } from 'fastify';
import type { Piece } from '../datasets/draws/encoded.js';
import type { Limits } from '../limits.js';
import { parseJsonBody } from '../request/json-body.js';
import { shedLargeBodies } from './guards/large-bodies.js';
import { onStall } from './guards/stalls.js';
import { readWholeBody } from './whole-body.js';

declare module 'fastify' {
  interface FastifyContextConfig {
    /** The route's handler gets its body as bytes, however small. */
    unparsed?: boolean;
  }
}

/** Parsing and checking this much takes one or two milliseconds. */
const PARSED_BYTES = 2 ** 17;
/** Text is written in runs of about this length. */
const RUN_LENGTH = 2 ** 18;

/** A large body reaches the handler as bytes, unchecked. */
export function readJsonBodies(scope: FastifyInstance, limits: Limits): void {
  const claimOf = shedLargeBodies(scope, limits.sampleBodyBytes);
  scope.addHook('preParsing', (request, reply, _payload, done) => {
    onStall(request.raw, (error) => reply.sent || reply.send(error));
    done();
  });
  scope.removeAllContentTypeParsers();
  scope.addContentTypeParser('*', (request, payload, done) =>
    readWholeBody(request, payload, claimOf(request), (failure, bytes) => {
      if (failure) return done(failure);
      if (bytes.length > PARSED_BYTES || request.routeOptions.config.unparsed) return done(null, bytes);
      let body: unknown;
      try {
        body = parseJsonBody(bytes, limits.nesting);
      } catch (error) {
        return done(error as Error);
      }
      done(null, body);
    }),
  );
}

/** The payload for JSON text in pieces: a string if it is short, and otherwise a stream. */
export function payloadFrom(reply: FastifyReply, pieces: Piece[]): Piece | Readable {
  reply.type('application/json; charset=utf-8');
  const runs: Piece[] = [];
  for (const piece of pieces) {
    const last = runs.at(-1);
    if (typeof piece === 'string' && typeof last === 'string' && last.length < RUN_LENGTH)
      runs[runs.length - 1] += piece;
    else runs.push(piece);
  }
  return runs.length === 1 ? runs[0] : Readable.from(runs);
}
