import { randomUUID } from 'node:crypto';
import { mkdir, readdir, rm, stat, utimes } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import type { Log } from '../../log.js';
import { Routine } from '../routine.js';

const NAME = /^dpp-replica-[0-9a-f-]{36}$/;
const TOUCH_MS = 10_000;
const ABANDONED_MS = 10 * 60_000;

/** A folder of this process's own, so that replicas can share a machine. Those of killed processes are cleared. */
export class LocalFolder {
  private readonly parent: string;
  private readonly root: string;
  private routine?: Routine;

  constructor(
    parent: string,
    private readonly log: Log,
  ) {
    this.parent = resolve(parent);
    this.root = join(this.parent, `dpp-replica-${randomUUID()}`);
  }

  async open(): Promise<void> {
    await this.touch();
    this.routine = new Routine(TOUCH_MS, this.log, () => this.touch().then(() => this.clearAbandoned()));
  }

  freshPath(name = 'tmp'): string {
    return join(this.root, `${randomUUID()}.${name}`);
  }

  async close(): Promise<void> {
    await this.routine?.stop();
    await rm(this.root, { recursive: true, force: true, maxRetries: 3 });
  }

  private async touch(): Promise<void> {
    await mkdir(this.root, { recursive: true, mode: 0o700 });
    await utimes(this.root, new Date(), new Date());
  }

  private async clearAbandoned(): Promise<void> {
    for (const name of (await readdir(this.parent)).filter((each) => NAME.test(each))) {
      const path = join(this.parent, name);
      const found = await stat(path).catch(() => undefined);
      if (found && Date.now() - found.mtimeMs > ABANDONED_MS) await rm(path, { recursive: true, force: true });
    }
  }
}
