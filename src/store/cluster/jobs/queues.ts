// All that the cluster asks of pg-boss. Where its methods cannot choose jobs by state or data, SQL on its table does.
import PgBoss from 'pg-boss';
import type { Job } from '../../store.js';
import type { Database, Query } from '../postgres/database.js';
import { announce } from '../postgres/notices.js';

const SCHEMA = 'dpp_jobs';
export const JOB_TABLE = `${SCHEMA}.job`;

export interface ShardJob extends Job {
  /** The key of the blob that describes the pass. */
  pass: string;
  digest: string;
  shard: number;
}

interface Payloads {
  prepare: Job;
  shard: ShardJob;
}

export type QueueName = keyof Payloads;
export interface Taken<Name extends QueueName> {
  id: string;
  data: Payloads[Name];
}

const through = (query: Query): { db: PgBoss.Db } => ({
  db: { executeSql: async (text, values) => ({ rows: await query(text, values) }) },
});

export class Queues {
  private readonly boss: PgBoss;

  constructor(private readonly database: Database) {
    // Its supervisor would end a job after a fixed time, however alive its worker. Leases take that place.
    this.boss = new PgBoss({ ...through(database.query), schema: SCHEMA, supervise: false, schedule: false });
  }

  /** Creates or migrates pg-boss's own schema. */
  async open(): Promise<void> {
    await this.boss.start();
    // A preparation counts its own crashes, and a shard that fails is done by the replica that offered it.
    await this.boss.createQueue('prepare', { name: 'prepare', retryLimit: 2 ** 31 - 1, retryDelay: 1 });
    await this.boss.createQueue('shard', { name: 'shard', retryLimit: 0 });
  }

  async addPreparation(query: Query, job: Job): Promise<void> {
    await this.boss.insert([{ name: 'prepare', data: job }], through(query));
    await announce(query, 'prepare');
  }

  /** Queues those of the preparations that have no job, and resolves to them. */
  async restorePreparations(jobs: Job[]): Promise<Job[]> {
    if (jobs.length === 0) return [];
    return this.database.exclusively('leases', async (query) => {
      const rows = await query<{ id: string }>(
        `select data->>'uploadId' as id from ${JOB_TABLE} where name = 'prepare' and state in ('created', 'retry', 'active')`,
      );
      const queued = new Set(rows.map(({ id }) => id));
      const missing = jobs.filter(({ uploadId }) => !queued.has(uploadId));
      for (const job of missing) await this.addPreparation(query, job);
      return missing;
    });
  }

  /** The last shard is taken first, since the replica that offers them starts with the first. */
  async addShards(jobs: Taken<'shard'>[]): Promise<void> {
    await this.boss.insert(jobs.map((job) => ({ ...job, name: 'shard', priority: job.data.shard })));
    await announce(this.database.query, 'shard');
  }

  /** Undefined too while the database is away. */
  async take<Name extends QueueName>(name: Name): Promise<Taken<Name> | undefined> {
    return (await this.boss.fetch<Payloads[Name]>(name))[0];
  }

  /** The job runs again, if its queue allows. */
  async fail(name: QueueName, id: string, query = this.database.query): Promise<void> {
    await this.boss.fail(name, id, {}, through(query));
  }

  async remove(name: QueueName, id: string): Promise<void> {
    await this.boss.deleteJob(name, id);
  }

  /** Resolves to whether anyone still wanted the result. */
  async completeShard(id: string, result: string): Promise<boolean> {
    await this.boss.complete('shard', id, { result });
    return (await this.shardOutcome(id)) !== 'lost';
  }

  async shardOutcome(id: string): Promise<{ result: string } | 'running' | 'lost'> {
    const job = await this.boss.getJobById('shard', id);
    if (job?.state === 'completed') return job.output as { result: string };
    return job?.state === 'active' ? 'running' : 'lost';
  }

  /** Resolves to false if a replica has already taken the job. */
  async withdrawShard(id: string): Promise<boolean> {
    const text = `delete from ${JOB_TABLE} where name = 'shard' and id = $1 and state = 'created' returning id`;
    return (await this.database.query(text, [id])).length > 0;
  }

  async removeShards(uploadId: string): Promise<void> {
    await this.database.query(`delete from ${JOB_TABLE} where name = 'shard' and data->>'uploadId' = $1`, [uploadId]);
  }

  close(): Promise<void> {
    return this.boss.stop({ graceful: false });
  }
}
