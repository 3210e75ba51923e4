import { STATE_VERSION } from '../../dpp/prepare.js';
import type { Log } from '../log.js';
import type { Store } from '../store.js';
import { type BlobParts, ClusterBlobs } from './blobs/blobs.js';
import { Collector } from './blobs/collector.js';
import { Copies } from './blobs/copies.js';
import { Ledger } from './blobs/ledger.js';
import { LocalFolder } from './blobs/local-folder.js';
import { checkMarker } from './blobs/marker.js';
import type { Remote } from './blobs/remote.js';
import { volumeRemote } from './blobs/volume.js';
import { ClusterCatalogue } from './catalogue/catalogue.js';
import { ClusterJournals } from './catalogue/journals.js';
import { ClusterJobs } from './jobs/jobs.js';
import { Leases } from './jobs/leases.js';
import { Parcels } from './jobs/parcels.js';
import { Queues } from './jobs/queues.js';
import { ClusterShards } from './jobs/shards.js';
import { Outage, Unavailable } from './outage.js';
import { Database } from './postgres/database.js';
import { migrate } from './postgres/migrations.js';
import { Notices } from './postgres/notices.js';
import { Routine } from './routine.js';
import type { ClusterSettings } from './settings.js';

/** Without a notice, a change is still seen this soon. */
const POLL_MS = 500;

export interface ClusterStore extends Store {
  journals: ClusterJournals;
}

/** Registers what to undo. Closing undoes it all, last first. */
type Defer = (undo: () => unknown) => void;

/** The store of one replica. */
export async function openClusterStore(settings: ClusterSettings, log: Log): Promise<ClusterStore> {
  const deferred: (() => unknown)[] = [];
  const close = async (): Promise<void> => {
    for (const undo of deferred.splice(0).reverse()) await undo();
  };
  try {
    return { ...(await assemble(settings, log, (undo) => deferred.push(undo))), close };
  } catch (error) {
    await close();
    throw error;
  }
}

async function assemble(settings: ClusterSettings, log: Log, defer: Defer): Promise<Omit<ClusterStore, 'close'>> {
  const database = new Database(settings.databaseUrl, log);
  defer(() => database.close());
  const queues = new Queues(database);
  defer(() => queues.close());
  await database
    .exclusively('migrations', (query) => migrate(query).then(() => queues.open()))
    .catch(blame('the database at DPP_DATABASE_URL'));

  const blobParts = await openBlobParts(database, settings, log, defer);
  const { ledger, copies } = blobParts;
  const blobs = new ClusterBlobs(blobParts);
  const catalogue = new ClusterCatalogue({ database, ledger, queues, onUnused: (key) => copies.drop(key) });
  const journals = new ClusterJournals(database, catalogue);
  await journals.refresh();

  const notices = new Notices(database, log);
  const follower = new Routine(POLL_MS, log, journals.refresh);
  notices.on('catalogue', () => follower.wake());
  const collector = new Collector(blobParts, settings.graceSeconds);
  const common = { catalogue, queues, notices, prepares: settings.role !== 'serve', log };
  const parcels = new Parcels(blobs, STATE_VERSION);
  const shards = new ClusterShards({ ...common, parcels, ledger, copies, shardItems: settings.shardItems });
  const jobs = new ClusterJobs({ ...common, shards, leases: new Leases(database, queues, settings.leaseSeconds, log) });
  defer(() => Promise.all([jobs.stop(), collector.stop(), follower.stop(), notices.close()]));
  return { catalogue, journals, blobs, jobs, shards };
}

async function openBlobParts(
  database: Database,
  settings: ClusterSettings,
  log: Log,
  defer: Defer,
): Promise<BlobParts> {
  const { shared } = settings;
  const folder = new LocalFolder(settings.localDir, log);
  await folder.open().catch(blame('the folder at DPP_LOCAL_DIR'));
  defer(() => folder.close());
  // Blobs lie under the cluster's id, so two databases that are given one bucket leave each other's alone.
  const [{ id }] = await database.query<{ id: string }>('select id from dpp.cluster');
  const remote: Remote =
    's3' in shared ? (await import('./blobs/s3.js')).s3Remote(shared.s3, id, log) : volumeRemote(shared.volume, id);
  defer(() => remote.close());
  await checkMarker(database, remote, folder.freshPath()).catch(
    blame('s3' in shared ? 'the bucket at DPP_S3_BUCKET' : 'the shared volume at DPP_DATA_DIR'),
  );
  const ledger = new Ledger(database, settings.graceSeconds);
  return {
    remote,
    folder,
    ledger,
    log,
    outage: new Outage('blob store', log),
    copies: new Copies(settings.localBytes),
  };
}

/** Whoever starts a replica needs the cause itself, and the setting to look at. */
function blame(what: string): (error: Error) => never {
  return (error) => {
    const cause = (error instanceof Unavailable ? error.cause : error) as NodeJS.ErrnoException;
    throw new Error(`Cannot use ${what}: ${cause.message || cause.code}`, { cause });
  };
}
