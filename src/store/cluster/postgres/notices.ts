import { EventEmitter } from 'node:events';
import pg from 'pg';
import type { Log } from '../../log.js';
import { Routine } from '../routine.js';
import type { Database, Query } from './database.js';

const CHANNEL = 'dpp';
const CHECK_MS = 2000;

export type Topic = 'catalogue' | 'prepare' | 'shard';

/** In a transaction, the notice goes out with the commit. */
export async function announce(query: Query, topic: Topic): Promise<void> {
  await query('select pg_notify($1, $2)', [CHANNEL, topic]);
}

/** Hears what replicas announce. A notice can be lost, so whoever listens must also poll. */
export class Notices extends EventEmitter<Record<Topic, []>> {
  private readonly routine: Routine;
  private client?: pg.Client;

  constructor(
    private readonly database: Database,
    log: Log,
  ) {
    super();
    this.routine = new Routine(CHECK_MS, log, () => this.listen().catch(() => this.hangUp()));
  }

  async close(): Promise<void> {
    await this.routine.stop();
    await this.hangUp();
  }

  /** Listening twice is harmless, and shows whether the connection still works. */
  private async listen(): Promise<void> {
    if (!this.client) {
      this.client = new pg.Client(this.database.config);
      this.client.on('error', () => undefined).on('notification', ({ payload }) => this.emit(payload as Topic));
      await this.client.connect();
    }
    await this.client.query(`listen ${CHANNEL}`);
  }

  private async hangUp(): Promise<void> {
    const { client } = this;
    this.client = undefined;
    await client?.end();
  }
}
