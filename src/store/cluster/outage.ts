import { DppError } from '../../errors.js';
import type { Log } from '../log.js';

/** The cause may name hosts and users, so it is for the log and not for the client. */
export class Unavailable extends DppError {
  constructor(service: string, cause: unknown) {
    super('overloaded', `The ${service} is unavailable. Loaded datasets still serve. Try again.`, { retryAfter: 2 });
    this.cause = cause;
  }
}

/** Turns the failures of one service into 503s, and logs only where an outage begins and ends. */
export class Outage {
  /** When the service last began to answer, by `performance.now()`. Undefined while it does not. */
  upSince?: number = performance.now();

  constructor(
    private readonly service: string,
    private readonly log: Log,
  ) {}

  async guard<T>(call: () => Promise<T>): Promise<T> {
    try {
      const result = await call();
      if (this.upSince === undefined) this.log.info({}, `the ${this.service} is available again`);
      this.upSince ??= performance.now();
      return result;
    } catch (err) {
      if (err instanceof DppError) throw err;
      if (this.upSince !== undefined) this.log.error({ err }, `the ${this.service} is unavailable`);
      this.upSince = undefined;
      throw new Unavailable(this.service, err);
    }
  }
}
