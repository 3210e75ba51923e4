import { constants } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import type { FastifyInstance } from 'fastify';
import type { Settings } from './settings.js';

interface Server {
  app: FastifyInstance;
  close(): Promise<void>;
}

/** Makes SIGTERM and SIGINT end the process at once. That is the default, except for process 1 of a container. */
export function endOnSignal(): void {
  process.on('SIGTERM', end).on('SIGINT', end);
}

function end(signal: NodeJS.Signals): void {
  process.off(signal, end).kill(process.pid, signal);
  // Only process 1 gets here.
  process.exit(128 + constants.signals[signal]);
}

/** The first SIGTERM or SIGINT shuts the server down in phases. A second ends the process at once, losing nothing. */
export function shutDownOnSignal(server: Server, { drainDelaySeconds, drainSeconds }: Settings): void {
  const stop = (signal: NodeJS.Signals): void => {
    endOnSignal();
    process.off('SIGTERM', stop).off('SIGINT', stop);
    server.app.log.info({ signal }, 'draining');
    // The delay lets a load balancer see /readyz fail. Someone who pressed Ctrl-C has none.
    shutDown(server, signal === 'SIGTERM' ? drainDelaySeconds : 0, drainSeconds).catch((err) => {
      server.app.log.error({ err }, 'the shutdown failed');
      process.exit(1);
    });
  };
  process.on('SIGTERM', stop).on('SIGINT', stop).off('SIGTERM', end).off('SIGINT', end);
}

async function shutDown({ app, close }: Server, delaySeconds: number, drainSeconds: number): Promise<void> {
  const drained = app.drain.start();
  await sleep(delaySeconds * 1000);
  const deadline = sleep(drainSeconds * 1000, undefined, { ref: false });
  await Promise.race([drained, deadline]);
  const closed = close();
  deadline.then(() => {
    app.log.warn('closing the connections that outlasted DPP_DRAIN_SECONDS');
    app.server.close().closeAllConnections();
  });
  await closed;
  app.log.info('stopped');
}
