// The parts of the API's answers that the playground reads.

export interface Dataset {
  name: string;
  status: 'preparing' | 'ready' | 'failed';
  version: number;
  items: number;
  dimensions: number;
  kernel: { type: string; normalize: boolean };
  warnings: string[];
  pending?: { version: number; phase: string; progress: number };
  error?: { detail: string };
}

export interface Item {
  id: string;
  vector?: number[];
  quality?: number;
  score?: number;
  metadata?: Record<string, unknown>;
}

export interface SampleRequest {
  dataset: string;
  k: number;
  seed?: number;
  count?: number;
  like?: string[];
  pool?: number;
  diversity?: number;
  repulsion?: number;
  filter?: Record<string, unknown>;
  rules?: { maxPer: Record<string, number> };
  method?: string;
  include?: string[];
  exclude?: string[];
  unlike?: string[];
  minRevision?: number;
  shortfall: 'truncate';
  withScores?: true;
  withMetadata?: true;
}

export interface Samples {
  version: number;
  revision: number;
  method: string;
  exact: boolean;
  warnings?: string[];
  samples: { items: Item[] }[];
}

export interface Written {
  revision: number;
  /** How many the dataset now holds. */
  items: number;
}
