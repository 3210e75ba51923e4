import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import type { FastifyInstance } from 'fastify';
import { DppError } from '../../errors.js';

/** Node closes a connection that stays silent for the server's timeout. This spares one that waits for our answer. */
export function spareWaitingClients(scope: FastifyInstance): void {
  scope.addHook('onRequest', (_request, reply, done) => {
    reply.raw.on('timeout', closeIfAnswered);
    done();
  });
}

function closeIfAnswered(this: ServerResponse, socket: Socket): void {
  if (this.headersSent) socket.destroy();
}

/** Calls `refuse` when the client falls silent in the middle of its body. */
export function onStall(request: IncomingMessage, refuse: (error: DppError) => void): void {
  request.on('timeout', function check(socket: Socket): void {
    const ms = socket.timeout as number;
    // The silence is ours while the reader holds the body back.
    if (request.isPaused()) return void socket.setTimeout(ms);
    request.off('timeout', check);
    refuse(new DppError('invalid_request', `The body stalled: nothing came for ${ms / 1000} s. Send it again.`));
  });
}
