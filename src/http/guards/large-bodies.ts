import type { FastifyInstance } from 'fastify';
import { DppError } from '../../errors.js';
import { willClose } from '../disconnect.js';

const SMALL_BODY_BYTES = 2 ** 16;
const LARGEST_BODIES_HELD = 4;

/** Bounds the memory of large bodies that are read whole, by their declared length. Small ones always pass. */
export function shedLargeBodies(scope: FastifyInstance, bodyLimit: number): void {
  let held = 0;
  scope.addHook('preParsing', ({ headers }, reply, _payload, done) => {
    const bytes = Number(headers['content-length']);
    if (!(bytes > SMALL_BODY_BYTES && bytes <= bodyLimit) || !willClose(reply.raw)) return done();
    if (held + bytes > LARGEST_BODIES_HELD * bodyLimit) {
      return done(new DppError('overloaded', 'The server is busy with other large requests. Try again shortly.'));
    }
    held += bytes;
    reply.raw.once('close', () => {
      held -= bytes;
    });
    done();
  });
}
