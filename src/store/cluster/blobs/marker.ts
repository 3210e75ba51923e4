import { rm, writeFile } from 'node:fs/promises';
import type { Database } from '../postgres/database.js';
import { MARKER, type Remote } from './remote.js';

/** Refuses a place that is not the one that the other replicas use, where every blob would seem to be lost. */
export async function checkMarker(database: Database, remote: Remote, scratchPath: string): Promise<void> {
  await database.exclusively('migrations', async (query) => {
    if ((await query('update dpp.cluster set marked = true where not marked returning id')).length === 0) return;
    await writeFile(scratchPath, 'The blobs of a dpp-server cluster are here. Its replicas look for this file.\n');
    await remote.upload(MARKER, scratchPath).finally(() => rm(scratchPath));
  });
  const marker = await remote.read(MARKER);
  if (!marker) throw new Error("This cluster's blobs are not there. Every replica must be given the same place.");
  await marker.toArray();
}
