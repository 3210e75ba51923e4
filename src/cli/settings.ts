import { BlockList, isIPv6 } from 'node:net';
import { totalmem } from 'node:os';
import { z } from 'zod';
import { DEFAULT_QUEUE_BOUNDS, type QueueBounds } from '../datasets/queue-bounds.js';
import type { HttpSettings } from '../http/app.js';
import { DEFAULT_LIMITS } from '../limits.js';
import { KERNEL_CHOICES, type KernelChoice } from '../linalg/backend.js';
import { nearestName } from '../request/schemas/strict.js';
import type { ClusterSettings } from '../store/cluster/settings.js';
import { clusterFaults, clusterSettings, clusterVariables } from './cluster-settings.js';
import { flag, integer, key, networks, origins, seconds } from './setting-types.js';
import { UsageError } from './usage-error.js';

const KB = 2 ** 10;
const MB = 2 ** 20;
const LOG_LEVELS = ['silent', 'error', 'warn', 'info', 'debug'] as const;

export interface Settings extends HttpSettings {
  host: string;
  port: number;
  dataDir: string;
  cluster?: ClusterSettings;
  cacheBytes: number;
  workers?: number;
  kernels?: KernelChoice;
  queues: QueueBounds;
  logLevel: (typeof LOG_LEVELS)[number];
  drainDelaySeconds: number;
  drainSeconds: number;
}

const environment = z.object({
  HOST: z.string().default('127.0.0.1'),
  PORT: integer(0, 65535).default(8080),
  DPP_DATA_DIR: z.string().default('data'),
  DPP_CACHE_MB: integer(1).default(defaultCacheMb),
  DPP_WORKERS: integer(1, 256).optional(),
  DPP_KERNELS: z.enum(KERNEL_CHOICES, `one of ${KERNEL_CHOICES.join(', ')}`).optional(),
  DPP_LOG_LEVEL: z.enum(LOG_LEVELS, `one of ${LOG_LEVELS.join(', ')}`).default('info'),

  DPP_API_KEY: key.optional(),
  DPP_READ_KEY: key.optional(),
  DPP_ALLOW_NO_KEY: flag.default(false),
  DPP_CORS_ORIGINS: origins.optional(),
  DPP_TRUST_PROXY: networks.optional(),
  DPP_KEEP_ALIVE_SECONDS: seconds(1).default(72),

  DPP_RATE_LIMIT: integer(1).optional(),
  DPP_RATE_WINDOW_SECONDS: seconds(0.1).default(1),
  DPP_MAX_LAG_MS: integer(0).default(500),
  DPP_STALL_SECONDS: seconds(0.1).default(60),
  DPP_DRAIN_DELAY_SECONDS: seconds(0).default(0),
  DPP_DRAIN_SECONDS: seconds(0).default(20),

  DPP_QUEUE_REQUESTS: integer(1).default(DEFAULT_QUEUE_BOUNDS.requests),
  DPP_QUEUE_MB: integer(1).default(DEFAULT_QUEUE_BOUNDS.requestBytes / MB),
  DPP_QUEUE_WAIT_SECONDS: seconds(0).default(DEFAULT_QUEUE_BOUNDS.quickWaitSeconds),
  DPP_QUEUE_ARRIVING_UPLOADS: integer(1).default(DEFAULT_QUEUE_BOUNDS.arrivingUploads),
  DPP_QUEUE_PENDING_UPLOADS: integer(1).default(DEFAULT_QUEUE_BOUNDS.pendingUploads),

  // Rows are numbered in 32 bits, a body is parsed as one string, and JSON.stringify recurses.
  DPP_MAX_ITEMS: integer(1, 2 ** 31 - 1).default(DEFAULT_LIMITS.items),
  DPP_MAX_DIMENSIONS: integer(1).default(DEFAULT_LIMITS.dimensions),
  DPP_MAX_UPLOAD_MB: integer(1).default(DEFAULT_LIMITS.uploadBytes / MB),
  DPP_MAX_WRITE_ITEMS: integer(1).default(DEFAULT_LIMITS.writeItems),
  DPP_MAX_ID_BYTES: integer(1).default(DEFAULT_LIMITS.idBytes),
  DPP_MAX_METADATA_KB: integer(1).default(DEFAULT_LIMITS.metadataBytes / KB),
  DPP_MAX_BODY_MB: integer(1, 500).default(DEFAULT_LIMITS.sampleBodyBytes / MB),
  DPP_MAX_K: integer(1).default(DEFAULT_LIMITS.k),
  DPP_MAX_COUNT: integer(1).default(DEFAULT_LIMITS.count),
  DPP_MAX_CANDIDATES: integer(1).default(DEFAULT_LIMITS.candidates),
  DPP_MAX_NESTING: integer(4, 500).default(DEFAULT_LIMITS.nesting),
  DPP_MAX_WORK_SECONDS: seconds(0.001).default(DEFAULT_LIMITS.workSeconds),

  ...clusterVariables,
});

type Environment = z.infer<typeof environment>;

export const SETTING_NAMES = Object.keys(environment.shape);

/** Throws a message that names every bad setting. An empty variable counts as unset. */
export function readSettings(variables: NodeJS.ProcessEnv): Settings {
  const given = Object.fromEntries(Object.entries(variables).filter(([, value]) => value?.trim()));
  const { data: env, error } = environment.safeParse(given);
  const faults = [
    ...Object.keys(given).flatMap(misspelling),
    ...(error ? error.issues.map(({ path, message }) => `${path.join()} must be ${message}.`) : accessFaults(env)),
    ...(env ? clusterFaults(env) : []),
  ];
  if (!env || faults.length > 0) throw new UsageError([...new Set(faults)].join('\n'));
  return {
    host: env.HOST,
    port: env.PORT,
    dataDir: env.DPP_DATA_DIR,
    cluster: clusterSettings(env),
    cacheBytes: env.DPP_CACHE_MB * MB,
    workers: env.DPP_WORKERS,
    kernels: env.DPP_KERNELS,
    queues: {
      requests: env.DPP_QUEUE_REQUESTS,
      requestBytes: env.DPP_QUEUE_MB * MB,
      quickWaitSeconds: env.DPP_QUEUE_WAIT_SECONDS,
      arrivingUploads: env.DPP_QUEUE_ARRIVING_UPLOADS,
      pendingUploads: env.DPP_QUEUE_PENDING_UPLOADS,
    },
    logLevel: env.DPP_LOG_LEVEL,
    apiKey: env.DPP_API_KEY,
    readKey: env.DPP_READ_KEY,
    corsOrigins: env.DPP_CORS_ORIGINS,
    trustedProxies: env.DPP_TRUST_PROXY,
    keepAliveSeconds: env.DPP_KEEP_ALIVE_SECONDS,
    rateLimit: env.DPP_RATE_LIMIT ? { requests: env.DPP_RATE_LIMIT, seconds: env.DPP_RATE_WINDOW_SECONDS } : undefined,
    maxLagMs: env.DPP_MAX_LAG_MS,
    stallSeconds: env.DPP_STALL_SECONDS,
    drainDelaySeconds: env.DPP_DRAIN_DELAY_SECONDS,
    drainSeconds: env.DPP_DRAIN_SECONDS,
    limits: {
      ...DEFAULT_LIMITS,
      items: env.DPP_MAX_ITEMS,
      dimensions: env.DPP_MAX_DIMENSIONS,
      uploadBytes: env.DPP_MAX_UPLOAD_MB * MB,
      writeItems: env.DPP_MAX_WRITE_ITEMS,
      idBytes: env.DPP_MAX_ID_BYTES,
      metadataBytes: env.DPP_MAX_METADATA_KB * KB,
      sampleBodyBytes: env.DPP_MAX_BODY_MB * MB,
      k: env.DPP_MAX_K,
      count: env.DPP_MAX_COUNT,
      candidates: env.DPP_MAX_CANDIDATES,
      nesting: env.DPP_MAX_NESTING,
      workSeconds: env.DPP_MAX_WORK_SECONDS,
    },
  };
}

/** Only a near miss is refused, since Kubernetes sets `DPP_…` variables of its own for a service named dpp. */
function misspelling(name: string): string[] {
  const near = name.startsWith('DPP_') && !SETTING_NAMES.includes(name) && nearestName(name, SETTING_NAMES);
  return near ? [`${name} is not a setting. Did you mean ${near}?`] : [];
}

function accessFaults({ HOST, DPP_API_KEY, DPP_READ_KEY, DPP_ALLOW_NO_KEY }: Environment): string[] {
  if (DPP_API_KEY && DPP_API_KEY === DPP_READ_KEY) return ['DPP_READ_KEY must differ from DPP_API_KEY.'];
  if (DPP_API_KEY || DPP_READ_KEY || DPP_ALLOW_NO_KEY || isLoopback(HOST)) return [];
  return [`HOST ${HOST} is open to other machines. Set DPP_API_KEY, or DPP_ALLOW_NO_KEY=true to serve without a key.`];
}

function isLoopback(host: string): boolean {
  const loopback = new BlockList();
  loopback.addSubnet('127.0.0.0', 8);
  loopback.addAddress('::1', 'ipv6');
  return host === 'localhost' || loopback.check(host, isIPv6(host) ? 'ipv6' : 'ipv4');
}

/** Half of the memory that the machine or container has. */
function defaultCacheMb(): number {
  return Math.floor(Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY) / 2 / MB);
}
