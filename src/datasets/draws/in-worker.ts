import type { Prepared } from '../../dpp/prepare.js';
import type { Host } from '../../dpp/work/host.js';
import type { Limits } from '../../limits.js';
import { answer } from '../../request/answer.js';
import type { ItemsRef } from '../../store/items/load.js';
import { openItems } from '../../store/items/table.js';
import { type Attempt, LEAVE, type SeededRequest } from './attempt.js';

export interface DrawTask {
  dataset: { name: string; version: number; items: ItemsRef; prepared: Prepared } | null;
  request: SeededRequest;
  limits: Limits;
  /** The cache entries that the request is known to use. */
  memos: Map<string, unknown>;
  /** When not empty, the task is to build the last of these keys and no more. */
  path: string[];
  /** Keys whose builds fail for this request. The task runs them again, to meet the same error at the same cost. */
  failing: Set<string>;
  /** Predicted seconds beyond which the task is handed back. */
  budget: number;
  range?: { from: number; to: number };
}

/**
 * A key that the task neither carries nor was told to build is handed back too, because only the main thread
 * knows whether it is cached or being built for another request.
 */
export function runDraw(task: DrawTask, tick: () => void): Attempt {
  const building: string[] = [];
  let seconds = 0;
  let failed = false;
  let outcome: Attempt | undefined;
  const leave = (reason: Attempt): never => {
    outcome = reason;
    throw LEAVE;
  };
  const host: Host = {
    remember<T>(key: string, build: () => T): T {
      if (failed) leave({ path: task.path, seconds, failed });
      if (task.memos.has(key)) return task.memos.get(key) as T;
      const mayBuild = !task.dataset || task.path.includes(key) || task.failing.has(key);
      if (!mayBuild) leave({ path: [...building, key], seconds });
      building.push(key);
      let built: T;
      try {
        built = build();
      } catch (error) {
        failed ||= key === task.path.at(-1);
        throw error;
      } finally {
        building.pop();
      }
      if (key === task.path.at(-1)) leave({ built });
      task.memos.set(key, built);
      return built;
    },
    beforeWork(step: number): void {
      tick();
      if (failed) leave({ path: task.path, seconds, failed });
      seconds += step;
      if (seconds > task.budget) leave({ path: task.path, seconds });
    },
  };
  const dataset = task.dataset && {
    ...task.dataset,
    items: openItems(task.dataset.items.shared, task.dataset.items.fd),
  };
  try {
    return { response: answer(dataset, task.request, task.limits, host, task.range) };
  } catch (error) {
    if (error === LEAVE && outcome) return outcome;
    throw error;
  }
}
