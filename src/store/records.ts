import type { KernelDescription, KernelOptions } from '../dpp/options.js';
import type { SourceDescription } from './source.js';

/** One acknowledged upload. */
export interface Upload {
  /** Never reused, unlike `version`, which starts again at 1 after a delete. */
  id: string;
  version: number;
  options: KernelOptions;
  count: number;
  dimensions: number;
  source: SourceDescription;
  warnings: string[];
}

export interface PendingUpload extends Upload {
  /** Preparations that began and were cut short by a crash, or are still running. */
  attempts: number;
}

export interface StateSummary {
  blob: string;
  kernel: KernelDescription;
  method: 'vfx' | 'spectral';
  landmarks: number;
  warnings: string[];
}

export interface ReadyUpload extends Upload {
  state: StateSummary;
}

export interface FailedUpload extends Upload {
  error: { code: string; detail: string; largestK?: number };
}

/** All that the catalogue knows of a name, as JSON. Never changed in place. */
export interface DatasetRecord {
  name: string;
  lastVersion: number;
  ready?: ReadyUpload;
  /** Oldest first, and all later than `ready`. */
  pending: PendingUpload[];
  failed?: FailedUpload;
}

export function pendingUpload(record: DatasetRecord | undefined, id: string): PendingUpload | undefined {
  return record?.pending.find((upload) => upload.id === id);
}

export function itemsBlob(uploadId: string): string {
  return `${uploadId}.items`;
}

/** The blobs that must exist for as long as this record does. */
export function blobsOf(record: DatasetRecord | undefined): string[] {
  const keys = record?.pending.map((upload) => itemsBlob(upload.id)) ?? [];
  if (record?.ready) keys.push(itemsBlob(record.ready.id), record.ready.state.blob);
  return keys;
}

/** The blobs that one record names and the other does not. */
export function blobsOnlyIn(record: DatasetRecord | undefined, other: DatasetRecord | undefined): string[] {
  const shared = blobsOf(other);
  return blobsOf(record).filter((key) => !shared.includes(key));
}
