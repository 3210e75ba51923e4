import type { FastifyInstance, FastifyReply, HookHandlerDoneFunction } from 'fastify';
import { DppError } from '../../errors.js';
import { clientGone } from '../disconnect.js';

/** Node accepts one connection in each turn of the event loop, so long turns starve new clients, probes among them. */
const TURN_MS = 0.5;
/**
 * While connections keep arriving, turns do nothing but accept them, for this long between two turns of work.
 * It must span many turns on a busy machine, or a burst of connections keeps a probe waiting for seconds.
 */
const ACCEPT_MS = 20;

interface Waiting {
  since: number;
  reply: FastifyReply;
  proceed: HookHandlerDoneFunction;
}

/**
 * Starts only a little work in each turn of the event loop. Other requests wait in line, here rather than unseen in
 * the kernel's buffers, and those that have waited `maxLagMs` are shed. A sampled average of the loop's delay, as in
 * `@fastify/under-pressure`, would swing between refusing everything and refusing nothing.
 */
export function admitInTurn(scope: FastifyInstance, maxLagMs: number): void {
  const late = new DppError('overloaded', 'The server has more requests than it can answer. Try again shortly.');
  const line: Waiting[] = [];
  /** Undefined until this turn has started some work. */
  let turnEnds: number | undefined;
  let acceptingEnds = 0;
  let accepted = false;
  scope.server.on('connection', () => {
    accepted = true;
  });

  function hasTime(now: number): boolean {
    if (turnEnds === undefined) {
      turnEnds = now + TURN_MS;
      setImmediate(nextTurn);
    }
    return now < turnEnds;
  }

  function nextTurn(): void {
    const keepAccepting = accepted && line.length > 0 && performance.now() < acceptingEnds;
    accepted = false;
    if (keepAccepting) return void setImmediate(nextTurn);
    turnEnds = undefined;
    serveLine();
    acceptingEnds = performance.now() + ACCEPT_MS;
  }

  function serveLine(): void {
    while (line.length > 0) {
      const now = performance.now();
      const isLate = now - line[0].since > maxLagMs;
      if (!hasTime(now) && !isLate) return;
      const { reply, proceed } = line.shift() as Waiting;
      if (isLate) proceed(late);
      else proceed(reply.raw.destroyed ? clientGone() : undefined);
    }
  }

  scope.addHook('preValidation', (_request, reply, proceed) => {
    const now = performance.now();
    if (line.length === 0 && hasTime(now)) proceed();
    else line.push({ since: now, reply, proceed });
  });
}
