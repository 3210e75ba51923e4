import pg from 'pg';
import type { Log } from '../../log.js';
import { Outage } from '../outage.js';

/** Runs one statement, and gives its rows. */
export type Query = <Row = never>(text: string, values?: unknown[]) => Promise<Row[]>;

/** PostgreSQL's advisory locks. The first half of each key keeps them apart from other programs'. */
const LOCK_SPACE = 0x44_50_50_00;
const LOCKS = { migrations: 1, catalogue: 2, leases: 3 };

const CONNECTIONS = 8;

/** A pool of connections. Every failure of PostgreSQL comes out of it as `Unavailable`. */
export class Database {
  readonly outage: Outage;
  readonly config: pg.ClientConfig;
  private readonly pool: pg.Pool;

  constructor(url: string, log: Log) {
    this.outage = new Outage('database', log);
    this.config = {
      connectionString: url,
      application_name: 'dpp-server',
      keepAlive: true,
      // A server that hangs must end in a 503 too.
      connectionTimeoutMillis: 5000,
      query_timeout: 15_000,
    };
    this.pool = new pg.Pool({ ...this.config, max: CONNECTIONS });
    // The pool drops a broken connection, and the next query reports the fault. Unheard, these would end the process.
    this.pool.on('error', () => undefined).on('connect', (client) => client.on('error', () => undefined));
  }

  readonly query: Query = (text, values) => this.on(this.pool)(text, values);

  /** One transaction, during which no other replica holds `lock`. */
  async exclusively<T>(lock: keyof typeof LOCKS, work: (query: Query) => Promise<T>): Promise<T> {
    const client = await this.outage.guard(() => this.pool.connect());
    const query = this.on(client);
    let committed = false;
    try {
      // The timeout frees the lock when this machine freezes, or drops off the network, while it holds it.
      await query(`begin isolation level read committed;
        set local idle_in_transaction_session_timeout = '10s';
        select pg_advisory_xact_lock(${LOCK_SPACE}, ${LOCKS[lock]})`);
      const result = await work(query);
      await query('commit');
      committed = true;
      return result;
    } finally {
      // Closing the connection rolls back, and cannot hang as a statement could.
      client.release(!committed);
    }
  }

  close(): Promise<void> {
    return this.pool.end();
  }

  private on(connection: pg.Pool | pg.PoolClient): Query {
    return (text, values) => this.outage.guard(async () => (await connection.query(text, values)).rows);
  }
}
