import { hash, timingSafeEqual } from 'node:crypto';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { DppError } from '../../errors.js';

export interface Keys {
  /** May do everything. */
  apiKey?: string;
  /** May sample and read. */
  readKey?: string;
}

type Role = 'write' | 'read';

declare module 'fastify' {
  interface FastifyRequest {
    /** What the request's key may do; null on a server without keys. */
    role: Role | null;
  }
  interface FastifyContextConfig {
    /** Opens a route other than GET to the read key. */
    readOnly?: boolean;
  }
}

const BEARER = /^Bearer +(\S+)$/i;

/** Digests have one length, so comparing them tells nothing of a key, not even its length. */
const digest = (key: string): Buffer => hash('sha256', key, 'buffer');

/** Once either key is set, every route of `scope` needs one. */
export function requireKey(scope: FastifyInstance, { apiKey, readKey }: Keys): void {
  scope.decorateRequest('role', null);
  const known: { role: Role; expected: Buffer }[] = [];
  if (apiKey) known.push({ role: 'write', expected: digest(apiKey) });
  if (readKey) known.push({ role: 'read', expected: digest(readKey) });
  if (known.length === 0) return;

  scope.addHook('onRequest', (request, _reply, done) => {
    const key = BEARER.exec(request.headers.authorization ?? '')?.[1];
    if (key === undefined) {
      return done(new DppError('unauthorized', 'This route needs a key. Send it as "Authorization: Bearer <key>".'));
    }
    const given = digest(key);
    for (const { role, expected } of known) if (timingSafeEqual(given, expected)) request.role = role;
    if (request.role === null) return done(new DppError('unauthorized', "The key is not one of this server's."));
    if (request.role === 'read' && !onlyReads(request)) {
      return done(new DppError('forbidden', 'The read key may only sample and read. Use the key in DPP_API_KEY.'));
    }
    done();
  });
}

function onlyReads(request: FastifyRequest): boolean {
  return request.method === 'GET' || request.method === 'HEAD' || request.routeOptions.config.readOnly === true;
}
