import type { ServerResponse } from 'node:http';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { DppError } from '../../errors.js';
import { willClose } from '../disconnect.js';

const SMALL_BODY_BYTES = 2 ** 16;
const LARGEST_BODIES_HELD = 4;

/** Raises one body's share of the bound to `bytes`, or returns the refusal. */
export type Claim = (bytes: number) => DppError | undefined;

/**
 * Bounds the memory of large bodies that are read whole. Small ones always pass. A declared length is claimed at once.
 * A chunked body has none, so its reader gets its claim from the returned function, and raises it as the body arrives.
 */
export function shedLargeBodies(
  scope: FastifyInstance,
  bodyLimit: number,
): (request: FastifyRequest) => Claim | undefined {
  const chunked = new WeakMap<FastifyRequest, Claim>();
  let held = 0;

  function claimUntilClosed(response: ServerResponse): Claim {
    let claimed = 0;
    response.once('close', () => {
      held -= claimed;
    });
    return (bytes) => {
      if (bytes <= SMALL_BODY_BYTES || !willClose(response)) return undefined;
      if (held - claimed + bytes > LARGEST_BODIES_HELD * bodyLimit) {
        return new DppError('overloaded', 'The server is busy with other large requests. Try again shortly.');
      }
      held += bytes - claimed;
      claimed = bytes;
      return undefined;
    };
  }

  scope.addHook('preParsing', (request, reply, _payload, done) => {
    const { headers } = request;
    if (headers['transfer-encoding']) chunked.set(request, claimUntilClosed(reply.raw));
    const declared = Number(headers['content-length']);
    done(declared > SMALL_BODY_BYTES && declared <= bodyLimit ? claimUntilClosed(reply.raw)(declared) : undefined);
  });
  return (request) => chunked.get(request);
}
