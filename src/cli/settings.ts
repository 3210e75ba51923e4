import { totalmem } from 'node:os';
import { z } from 'zod';
import { DEFAULT_LIMITS, type Limits } from '../limits.js';
import { UsageError } from './usage-error.js';

const MB = 2 ** 20;
const LOG_LEVELS = ['silent', 'error', 'warn', 'info', 'debug'] as const;

export interface Settings {
  host: string;
  port: number;
  dataDir: string;
  cacheBytes: number;
  workers?: number;
  logLevel: (typeof LOG_LEVELS)[number];
  limits: Limits;
}

function integer(min: number, max?: number) {
  const error = max === undefined ? `an integer of at least ${min}` : `an integer from ${min} to ${max}`;
  return z.coerce
    .number(error)
    .int(error)
    .min(min, error)
    .max(max ?? Number.MAX_SAFE_INTEGER, error);
}

const environment = z.object({
  HOST: z.string().default('127.0.0.1'),
  PORT: integer(0, 65535).default(8080),
  DPP_DATA_DIR: z.string().default('data'),
  DPP_CACHE_MB: integer(1).default(defaultCacheMb),
  DPP_WORKERS: integer(1, 256).optional(),
  DPP_LOG_LEVEL: z.enum(LOG_LEVELS, `one of ${LOG_LEVELS.join(', ')}`).default('info'),
});

/** Throws a message that names every bad setting. An empty variable counts as unset. */
export function readSettings(variables: NodeJS.ProcessEnv): Settings {
  const given = Object.fromEntries(Object.entries(variables).filter(([, value]) => value?.trim()));
  const { data: env, error } = environment.safeParse(given);
  if (error) {
    throw new UsageError(error.issues.map(({ path, message }) => `${path.join()} must be ${message}.`).join('\n'));
  }
  return {
    host: env.HOST,
    port: env.PORT,
    dataDir: env.DPP_DATA_DIR,
    cacheBytes: env.DPP_CACHE_MB * MB,
    workers: env.DPP_WORKERS,
    logLevel: env.DPP_LOG_LEVEL,
    limits: DEFAULT_LIMITS,
  };
}

/** Half of the memory that the machine or container has. */
function defaultCacheMb(): number {
  return Math.floor(Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY) / 2 / MB);
}
