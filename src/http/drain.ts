import type { ServerResponse } from 'node:http';
import type { FastifyInstance } from 'fastify';
import { willClose } from './disconnect.js';

declare module 'fastify' {
  interface FastifyInstance {
    drain: Drain;
  }
}

/** The first phase of a shutdown: the app still answers, but says that it is not ready and keeps no connection open. */
export class Drain {
  started = false;
  private readonly open = new Set<ServerResponse>();

  constructor(app: FastifyInstance) {
    const { open } = this;
    function forget(this: ServerResponse): void {
      open.delete(this);
    }
    app.addHook('onRequest', (_request, { raw }, done) => {
      if (this.started) raw.setHeader('connection', 'close');
      else if (willClose(raw)) open.add(raw.on('close', forget));
      done();
    });
  }

  /** Resolves when the requests that are in progress now have ended. */
  async start(): Promise<void> {
    this.started = true;
    const ends = [...this.open].map((response) => {
      if (!response.headersSent) response.setHeader('connection', 'close');
      return new Promise((resolve) => response.once('close', resolve));
    });
    await Promise.all(ends);
  }
}
