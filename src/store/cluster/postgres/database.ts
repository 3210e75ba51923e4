import type pg from 'pg';
import type { Log } from '../../log.js';
import { Outage } from '../outage.js';
import { Connections } from './connections.js';

/** Runs one statement, and gives its rows. */
export type Query = <Row = never>(text: string, values?: unknown[]) => Promise<Row[]>;

/** PostgreSQL's advisory locks. The first half of each key keeps them apart from other programs'. */
const LOCK_SPACE = 0x44_50_50_00;
const LOCKS = { migrations: 1, catalogue: 2, leases: 3 };

/** What to do about the failures that a first start commonly meets. */
const ADVICE: [RegExp, string][] = [
  [
    /self.signed certificate|unable to (verify|get).* certificate|certificate's altnames/,
    "Here sslmode=require verifies the server's certificate and name. Give its authority's file as sslrootcert=/path/ca.pem in the URL, or use sslmode=no-verify to encrypt without verifying.",
  ],
  [
    /permission denied for database/,
    'The role needs CONNECT and CREATE on the database, even if it owns the schemas: GRANT CONNECT, CREATE ON DATABASE … TO ….',
  ],
];

/** A pool of connections. Every failure of PostgreSQL comes out of it as `Unavailable`. */
export class Database {
  readonly outage: Outage;
  private readonly connections: Connections;

  constructor(url: string, log: Log) {
    this.outage = new Outage('database', log);
    this.connections = new Connections(url);
  }

  get config(): pg.ClientConfig {
    return this.connections.config;
  }

  readonly query: Query = (text, values) => this.withClient((query) => query(text, values));

  transaction<T>(work: (query: Query) => Promise<T>): Promise<T> {
    return this.withClient(async (query) => {
      // The timeout frees its locks when this machine freezes, or drops off the network, while it holds them.
      await query(`begin isolation level read committed; set local idle_in_transaction_session_timeout = '10s'`);
      const result = await work(query);
      await query('commit');
      return result;
    });
  }

  /** One transaction, during which no other replica holds `lock`. */
  exclusively<T>(lock: keyof typeof LOCKS, work: (query: Query) => Promise<T>): Promise<T> {
    return this.transaction(async (query) => {
      await query(`select pg_advisory_xact_lock(${LOCK_SPACE}, ${LOCKS[lock]})`);
      return work(query);
    });
  }

  close(): Promise<void> {
    return this.connections.close();
  }

  private async withClient<T>(work: (query: Query) => Promise<T>): Promise<T> {
    // An idle connection proves nothing about the server, so only a failure to get one is reported.
    const client = await this.connections.take().catch((error) => this.guard<never>(() => Promise.reject(error)));
    let failed = true;
    try {
      const result = await work((text, values) => this.guard(async () => (await client.query(text, values)).rows));
      failed = false;
      return result;
    } finally {
      // Closing the connection rolls back, and cannot hang as a statement could.
      client.release(failed);
    }
  }

  private guard<T>(call: () => Promise<T>): Promise<T> {
    return this.outage.guard(() =>
      call().catch((error: Error) => {
        const advice = ADVICE.find(([pattern]) => pattern.test(error.message))?.[1];
        throw advice ? new Error(`${error.message}. ${advice}`, { cause: error }) : error;
      }),
    );
  }
}
