import type { Log } from '../../log.js';
import type { Progress } from '../../store.js';
import type { Database } from '../postgres/database.js';
import { JOB_TABLE, type Queues } from './queues.js';

export interface Lease {
  jobId: string;
  uploadId: string;
  progress?: Progress;
}

/** A replica renews a lease on each preparation that it runs. One whose lease runs out goes back to the queue. */
export class Leases {
  constructor(
    private readonly database: Database,
    private readonly queues: Queues,
    private readonly seconds: number,
    private readonly log: Log,
  ) {}

  async renew({ jobId, uploadId, progress }: Lease): Promise<void> {
    await this.database.query(
      `insert into dpp.leases values ($1, $2, now(), $3)
      on conflict (job_id) do update set renewed_at = now(), progress = $3`,
      [jobId, uploadId, progress],
    );
  }

  /** Of every preparation that runs in the cluster, by upload id. */
  async progress(): Promise<Map<string, Progress>> {
    const rows = await this.database.query<{ upload_id: string; progress: Progress }>(
      `select upload_id, progress from dpp.leases join ${JOB_TABLE} as job on job.id = job_id
      where job.name = 'prepare' and job.state = 'active' and progress is not null`,
    );
    return new Map(rows.map((row) => [row.upload_id, row.progress]));
  }

  async reclaim(): Promise<void> {
    // Nobody could renew while the database was away, so after an outage everyone gets a whole lease to do it.
    const { upSince = Number.POSITIVE_INFINITY } = this.database.outage;
    if (performance.now() - upSince < this.seconds * 1000) return;
    await this.database.exclusively('leases', async (query) => {
      const expiry = `now() - $1 * interval '1 second'`;
      await query(`delete from dpp.leases where renewed_at < ${expiry}`, [this.seconds]);
      const abandoned = await query<{ id: string; dataset: string }>(
        `select id, data->>'name' as dataset from ${JOB_TABLE}
        where name = 'prepare' and state = 'active' and started_on < ${expiry} and id not in (select job_id from dpp.leases)`,
        [this.seconds],
      );
      for (const { id, dataset } of abandoned) {
        await this.queues.fail('prepare', id, query);
        this.log.warn({ dataset }, 'a replica fell silent, and its preparation is queued again');
      }
    });
  }
}
