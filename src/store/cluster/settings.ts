export const ROLES = ['both', 'serve', 'prepare'] as const;

export interface S3Settings {
  bucket: string;
  /** Put before every key. */
  prefix: string;
  region: string;
  endpoint?: string;
  forcePathStyle: boolean;
  /** Without them the SDK looks in its usual places, such as the machine's IAM role. */
  credentials?: { accessKeyId: string; secretAccessKey: string };
}

export interface ClusterSettings {
  databaseUrl: string;
  /** Where the blobs are: in a bucket, or in a folder that every replica has mounted. */
  shared: { s3: S3Settings } | { volume: string };
  role: (typeof ROLES)[number];
  /** On this machine, for scratch files and copies of blobs. */
  localDir: string;
  localBytes: number;
  /** A dataset of at least this many items is prepared by several replicas. */
  shardItems: number;
  /** How long a blob outlives the last record that named it. */
  graceSeconds: number;
  /** How long a replica may be silent before its jobs go to another. */
  leaseSeconds: number;
}
