import { DppError } from '../../errors.js';
import type { Entry } from '../../store/journal/entry.js';
import type { DatasetRecord } from '../../store/records.js';
import type { Store } from '../../store/store.js';
import { explainFullDisk } from '../../store/system-errors.js';
import { overloaded, shuttingDown } from '../problems.js';
import type { WriteResult } from '../service.js';
import type { Library } from '../serving/library.js';
import type { LoadedDataset } from '../serving/loaded.js';
import { withJournal } from '../uploads/transitions.js';
import type { Compactor } from './compactor.js';
import { Draft } from './draft.js';
import { type Edit, Outdated } from './edits.js';

/** No write joins a group that already changes this many items, so that small writes are answered soon. */
const GROUP_ITEMS = 1024;

export interface Write {
  edit: Edit;
  /** How many items it may change. With `Infinity` it gets a draft of its own. */
  size: number;
  /** It adds to the tail. */
  grows: boolean;
}

interface Waiting extends Write {
  resolve(result: WriteResult): void;
  reject(error: unknown): void;
}

/** Commits the writes to each dataset in order. Those that arrive during one commit share the next. */
export class Committer {
  /** Committed writes that added, updated or removed an item, and how many items they did. */
  writes = 0;
  writtenItems = 0;
  private readonly queues = new Map<string, Waiting[]>();
  private readonly draining = new Set<Promise<void>>();
  private closed = false;

  constructor(
    private readonly store: Store,
    private readonly library: Library,
    private readonly compactor: Compactor,
  ) {}

  /** Resolves once the write is durable, and requests to this process see it. */
  submit(name: string, write: Write): Promise<WriteResult> {
    return new Promise((resolve, reject) => {
      const waiting = { ...write, resolve, reject };
      if (this.queues.get(name)?.push(waiting)) return;
      const queue = [waiting];
      this.queues.set(name, queue);
      const draining: Promise<void> = this.drain(name, queue).then(() => void this.draining.delete(draining));
      this.draining.add(draining);
    });
  }

  async close(): Promise<void> {
    this.closed = true;
    await Promise.all(this.draining);
  }

  private async drain(name: string, queue: Waiting[]): Promise<void> {
    while (queue.length > 0) {
      const group = nextGroup(queue);
      try {
        let answers: (() => void)[] | undefined;
        while (!answers) {
          if (this.closed) throw shuttingDown();
          answers = await this.library.use(name, (dataset) => this.commit(dataset, group), true);
        }
        for (const answer of answers) answer();
      } catch (error) {
        for (const write of group) write.reject(explainFullDisk(error));
      }
    }
    this.queues.delete(name);
  }

  /**
   * Resolves to a function for each write that answers it, or to undefined if the dataset was replaced first.
   * Refusals wait for the commit too, since one may depend on an earlier write of the group.
   */
  private async commit(dataset: LoadedDataset, group: Waiting[]): Promise<(() => void)[] | undefined> {
    const { catalogue, journals } = this.store;
    const { name, uploadId } = dataset;
    refusePrecomputed(dataset);
    if (!catalogue.get(name)?.ready?.journal) await catalogue.update(name, withJournal(uploadId));
    let answers: (() => void)[] | undefined;
    await journals.append(name, async (): Promise<Entry | undefined> => {
      const record = catalogue.get(name) as DatasetRecord;
      if (!(await this.library.catchUp(dataset)) || !record.ready?.journal) return undefined;
      const draft = new Draft(dataset, record);
      answers = [];
      for (const write of group) answers.push(await this.attempt(write, draft));
      return draft.entry();
    });
    await this.library.advance(name);
    this.compactor.review(dataset);
    // If a compaction committed meanwhile, the old items still serve and may lack this write, so load the new ones.
    if (catalogue.get(name)?.ready?.id !== uploadId) await this.library.use(name, () => {}, true).catch(() => {});
    return answers;
  }

  private async attempt({ edit, grows, resolve, reject }: Waiting, draft: Draft): Promise<() => void> {
    try {
      if (grows && this.compactor.isFull(draft.dataset)) {
        throw overloaded('Items are changing faster than the dataset can be compacted. Nothing was changed.', 2);
      }
      const { added = 0, updated = 0, removed = 0, missing = 0 } = await edit(draft);
      const { revision, count: items, dataset } = draft;
      const written = added + updated + removed;
      return () => {
        if (written > 0) this.writes++;
        this.writtenItems += written;
        resolve({ version: dataset.version, revision, items, added, updated, removed, missing });
      };
    } catch (error) {
      if (error instanceof DppError || error instanceof Outdated) return () => reject(error);
      // It may have left half of itself in the draft.
      throw error;
    }
  }
}

export function refusePrecomputed({ name, prepared }: LoadedDataset): void {
  if (prepared.kernel.type !== 'precomputed') return;
  const detail =
    `Dataset ${JSON.stringify(name)} has a precomputed kernel, whose rows refer to each other, so its items cannot ` +
    'be changed one by one. PUT the whole matrix again.';
  throw new DppError('invalid_request', detail);
}

function nextGroup(queue: Waiting[]): Waiting[] {
  let length = 1;
  for (let size = queue[0].size; length < queue.length; length++) {
    size += queue[length].size;
    if (size > GROUP_ITEMS) break;
  }
  return queue.splice(0, length);
}
