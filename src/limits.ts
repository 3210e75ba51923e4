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
  k: 1000,
  count: 10_000,
  candidates: 20_000,
  nesting: 16,
  workSeconds: 10,
};
