import type { DatasetRecord } from '../records.js';
import { type Catalogue, CONCURRENT_JOBS, type Job, type JobHandler, type Jobs, type Progress } from '../store.js';

const FIRST_RETRY_MS = 100;
const LONGEST_RETRY_MS = 30_000;

interface Entry {
  job: Job;
  stopper: AbortController;
  failures: number;
  progress?: Progress;
  running?: Promise<void>;
  retry?: NodeJS.Timeout;
}

/** The catalogue's pending uploads are the queue, so there is nothing else to keep durable. */
export class LocalJobs implements Jobs {
  private readonly entries = new Map<string, Entry>();
  private readonly running = new Set<Promise<void>>();
  private unwatch?: () => void;

  constructor(private readonly catalogue: Catalogue) {}

  work(handler: JobHandler): void {
    const follow = (name: string, record: DatasetRecord | undefined): void => {
      const pending = record?.pending.map((upload) => upload.id) ?? [];
      for (const entry of this.entries.values()) {
        if (entry.job.name === name && !pending.includes(entry.job.uploadId)) this.drop(entry);
      }
      for (const uploadId of pending) {
        if (this.entries.has(uploadId)) continue;
        this.entries.set(uploadId, { job: { name, uploadId }, stopper: new AbortController(), failures: 0 });
      }
      this.startWaiting(handler);
    };
    this.unwatch = this.catalogue.watch(follow);
    for (const record of this.catalogue.list()) follow(record.name, record);
  }

  progress(job: Job): Progress | undefined {
    return this.entries.get(job.uploadId)?.progress;
  }

  async stop(): Promise<void> {
    this.unwatch?.();
    for (const entry of this.entries.values()) this.drop(entry);
    await Promise.all(this.running);
  }

  private drop(entry: Entry): void {
    this.entries.delete(entry.job.uploadId);
    clearTimeout(entry.retry);
    entry.stopper.abort();
  }

  private startWaiting(handler: JobHandler): void {
    for (const entry of this.entries.values()) {
      if (this.running.size >= CONCURRENT_JOBS) return;
      if (entry.running || entry.retry) continue;
      const report = (progress: Progress): void => {
        entry.progress = progress;
      };
      const running = Promise.allSettled([handler(entry.job, entry.stopper.signal, report)]).then(() => {
        this.running.delete(running);
        entry.running = entry.progress = undefined;
        if (!entry.stopper.signal.aborted) this.retryLater(entry, handler);
        this.startWaiting(handler);
      });
      entry.running = running;
      this.running.add(running);
    }
  }

  private retryLater(entry: Entry, handler: JobHandler): void {
    const delay = Math.min(FIRST_RETRY_MS * 2 ** entry.failures++, LONGEST_RETRY_MS);
    entry.retry = setTimeout(() => {
      entry.retry = undefined;
      this.startWaiting(handler);
    }, delay);
  }
}
