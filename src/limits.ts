/** What one upload or request may ask for. */
export interface Limits {
  items: number;
  dimensions: number;
  uploadBytes: number;
  /** In one write to a dataset's items. */
  writeItems: number;
  idBytes: number;
  /** Of one item, as JSON. */
  metadataBytes: number;
  sampleBodyBytes: number;
  k: number;
  count: number;
  candidates: number;
  nesting: number;
  /** Seconds of one core, as the cost model predicts them. */
  workSeconds: number;
}

export const DEFAULT_LIMITS: Readonly<Limits> = {
  items: 20_000_000,
  dimensions: 8192,
  uploadBytes: 16 * 2 ** 30,
  writeItems: 10_000,
  idBytes: 512,
  metadataBytes: 40 * 2 ** 10,
  sampleBodyBytes: 32 * 2 ** 20,
  k: 10_000,
  count: 10_000,
  candidates: 20_000,
  nesting: 16,
  workSeconds: 10,
};

/** The bounds on a request's context and rules, which no setting changes. */
export const CONTEXT_LIMITS = {
  like: 1000,
  unlike: 1000,
  maxPer: 8,
  atLeast: 8,
  atLeastCount: 1000,
  spread: 1000,
} as const;

/** The largest `maxK`, and DPP of random size. The default limit on k is higher only for the sake of `sequential`. */
export function largestDpp({ k }: Pick<Limits, 'k'>): number {
  return k === DEFAULT_LIMITS.k ? 1000 : k;
}

/** The largest `pool`, which is never less than the default for the largest k. */
export function largestPool({ k, candidates }: Limits): number {
  return Math.max(candidates, 10 * k);
}
