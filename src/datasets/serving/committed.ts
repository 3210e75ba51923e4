import { setTimeout as sleep } from 'node:timers/promises';
import { revisionOf } from '../../store/records.js';
import type { Store } from '../../store/store.js';
import { notFound, overloaded } from '../problems.js';

const LONGEST_WAIT_MS = 2000;
const POLL_MS = 20;

/** Waits briefly until this process knows of that revision, or a later one. */
export async function committed({ catalogue, journals }: Store, name: string, revision: number): Promise<void> {
  const known = (ready = catalogue.get(name)?.ready): number => revisionOf(ready, journals.head(ready));
  const deadline = performance.now() + LONGEST_WAIT_MS;
  if (known() < revision) await Promise.race([journals.refresh(), sleep(LONGEST_WAIT_MS, undefined, { ref: false })]);
  while (known() < revision) {
    if (performance.now() > deadline) {
      throw overloaded(`Dataset ${JSON.stringify(name)} is at revision ${known()}, and minRevision is ${revision}.`);
    }
    if (!catalogue.get(name)) throw notFound(name);
    await sleep(POLL_MS);
  }
}
