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
  metadata?: Record<string, unknown>;
}

export interface SampleRequest {
  dataset: string;
  k: number;
  seed: number;
  method?: string;
  include?: string[];
  exclude?: string[];
  withMetadata: true;
}

export interface Samples {
  version: number;
  method: string;
  exact: boolean;
  samples: { items: Item[] }[];
}
