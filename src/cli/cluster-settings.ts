import { tmpdir } from 'node:os';
import { z } from 'zod';
import { type ClusterSettings, ROLES, type S3Settings } from '../store/cluster/settings.js';
import { flag, integer, key, seconds } from './setting-types.js';

export const clusterVariables = {
  DPP_DATABASE_URL: z
    .string()
    .regex(/^postgres(ql)?:\/\//, 'a URL such as postgres://user:password@host/database')
    .optional(),
  DPP_ROLE: z.enum(ROLES, `one of ${ROLES.join(', ')}`).default('both'),
  DPP_S3_BUCKET: key.optional(),
  DPP_S3_PREFIX: key.optional(),
  DPP_S3_REGION: key.optional(),
  DPP_S3_ENDPOINT: z.url({ protocol: /^https?$/, error: 'an http or https URL' }).optional(),
  DPP_S3_FORCE_PATH_STYLE: flag.optional(),
  DPP_S3_ACCESS_KEY_ID: key.optional(),
  DPP_S3_SECRET_ACCESS_KEY: key.optional(),
  AWS_REGION: z.string().trim().optional(),
  AWS_DEFAULT_REGION: z.string().trim().optional(),
  DPP_LOCAL_DIR: z.string().optional(),
  DPP_LOCAL_MB: integer(1).default(20_480),
  DPP_SHARD_ITEMS: integer(1).default(100_000),
  DPP_BLOB_GRACE_SECONDS: seconds(0).default(60),
  DPP_LEASE_SECONDS: seconds(2).default(10),
};

type Environment = z.infer<z.ZodObject<typeof clusterVariables>> & { DPP_DATA_DIR: string };

/** Half of a cluster's settings would quietly keep data where the other replicas cannot see it. */
export function clusterFaults(env: Environment): string[] {
  const s3 = Object.keys(env).find((name) => name.startsWith('DPP_S3_'));
  const faults: string[] = [];
  if (!env.DPP_DATABASE_URL && (s3 || env.DPP_ROLE !== 'both')) {
    faults.push(`${s3 ?? 'DPP_ROLE'} is for a cluster, so DPP_DATABASE_URL must be set too.`);
  }
  if (s3 && !env.DPP_S3_BUCKET) faults.push(`DPP_S3_BUCKET must be set, since ${s3} is.`);
  if (!env.DPP_S3_ACCESS_KEY_ID !== !env.DPP_S3_SECRET_ACCESS_KEY) {
    faults.push('DPP_S3_ACCESS_KEY_ID and DPP_S3_SECRET_ACCESS_KEY must be set together.');
  }
  return faults;
}

/** Undefined for a single process. */
export function clusterSettings(env: Environment): ClusterSettings | undefined {
  if (!env.DPP_DATABASE_URL) return undefined;
  const s3 = s3Settings(env);
  return {
    databaseUrl: env.DPP_DATABASE_URL,
    shared: s3 ? { s3 } : { volume: env.DPP_DATA_DIR },
    role: env.DPP_ROLE,
    localDir: env.DPP_LOCAL_DIR ?? (s3 ? env.DPP_DATA_DIR : tmpdir()),
    localBytes: env.DPP_LOCAL_MB * 2 ** 20,
    shardItems: env.DPP_SHARD_ITEMS,
    graceSeconds: env.DPP_BLOB_GRACE_SECONDS,
    leaseSeconds: env.DPP_LEASE_SECONDS,
  };
}

function s3Settings(env: Environment): S3Settings | undefined {
  if (!env.DPP_S3_BUCKET) return undefined;
  const { DPP_S3_ACCESS_KEY_ID: accessKeyId, DPP_S3_SECRET_ACCESS_KEY: secretAccessKey } = env;
  return {
    bucket: env.DPP_S3_BUCKET,
    prefix: env.DPP_S3_PREFIX?.replace(/\/*$/, '/') ?? '',
    region: env.DPP_S3_REGION ?? regionOfMachine(env) ?? 'us-east-1',
    endpoint: env.DPP_S3_ENDPOINT,
    forcePathStyle: env.DPP_S3_FORCE_PATH_STYLE ?? env.DPP_S3_ENDPOINT !== undefined,
    credentials: accessKeyId && secretAccessKey ? { accessKeyId, secretAccessKey } : undefined,
  };
}

/** ECS and EKS set these. They say nothing of a store that is not Amazon's, which may refuse any region but its own. */
function regionOfMachine({
  DPP_S3_ENDPOINT: endpoint,
  AWS_REGION,
  AWS_DEFAULT_REGION,
}: Environment): string | undefined {
  const amazon = !endpoint || /\.amazonaws\.com(\.cn)?$/.test(new URL(endpoint).hostname);
  return amazon ? (AWS_REGION ?? AWS_DEFAULT_REGION) : undefined;
}
