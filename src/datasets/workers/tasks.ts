import type { KernelOptions } from '../../dpp/options.js';
import { beginPreparation, continuePreparation, type Pass, runShard, type ShardResult } from '../../dpp/prepare.js';
import { ingestFile } from '../../ingest/ingest.js';
import { type ItemsRef, loadItems } from '../../store/items/load.js';
import { openRef } from '../../store/tail/view.js';
import type { checkWrite } from '../changes/bodies.js';
import { isStale } from '../changes/drift.js';
import { exportLines } from '../changes/export-lines.js';
import { fold, matchRows, readItems } from '../changes/in-worker.js';
import { runGroup } from '../draws/group-in-worker.js';
import { runDraw } from '../draws/in-worker.js';
import type { readBatch, readCall } from '../draws/read-body.js';

/** Throws once the task is no longer wanted. */
type Tick = () => void;

/** Everything that a worker can be asked to do. None keeps anything of a dataset after it returns. */
export const TASKS = {
  warm: () => undefined,
  ingest: (task: Omit<Parameters<typeof ingestFile>[0], 'onProgress'>, tick: Tick) =>
    ingestFile({ ...task, onProgress: tick }),
  load: ({ path, resident }: { path: string; resident: boolean }) => loadItems(path, { resident, blocking: true }),
  begin: (task: { items: ItemsRef; options: KernelOptions }, tick: Tick) =>
    beginPreparation(openRef(task.items), task.options, tick),
  shard: (task: { items: ItemsRef; pass: Pass; shard: number }, tick: Tick) =>
    runShard(openRef(task.items), task.pass, task.shard, tick),
  continue: (task: { items: ItemsRef; pass: Pass; results: ShardResult[] }, tick: Tick) =>
    continuePreparation(openRef(task.items), task.pass, task.results, tick),
  readItems,
  matchRows,
  fold,
  isStale,
  exportLines,
  draw: runDraw,
  drawGroup: runGroup,
  // The schemas take long to load, so only a thread that needs them does.
  readCall: async (task: Parameters<typeof readCall>[0]) => (await import('../draws/read-body.js')).readCall(task),
  readBatch: async (task: Parameters<typeof readBatch>[0]) => (await import('../draws/read-body.js')).readBatch(task),
  checkWrite: async (task: Parameters<typeof checkWrite>[0]) => (await import('../changes/bodies.js')).checkWrite(task),
};

export type TaskName = keyof typeof TASKS;
export type TaskInput<N extends TaskName> = Parameters<(typeof TASKS)[N]>[0];
export type TaskOutput<N extends TaskName> = Awaited<ReturnType<(typeof TASKS)[N]>>;
