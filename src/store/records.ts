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
  /** The kernel options that the version before had, and this upload left out. */
  dropped?: KernelOptions;
  derived?: Derivation;
  /** Of a derived upload whose items file is written: the last journal entry that the file holds, or 0. */
  folded?: number;
  /** There were no items. A file cannot be empty, so its one row stands for none. */
  vacant?: true;
}

/** An upload made of the items that serve. Changes that arrive while it is prepared are carried over to it. */
export interface Derivation {
  /** Otherwise it is a new version, with other kernel options. */
  compaction: boolean;
  /** The id of the upload whose items it takes. */
  from: string;
  /** Its id until its items file was written. */
  request: string;
}

/** Where a journal ends: the revision of its last entry, or 0, and the number of items after it. */
export interface Head {
  revision: number;
  count: number;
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
  /** Of the mathematics that made it; 1 if absent. */
  version?: number;
}

export interface ReadyUpload extends Upload {
  state: StateSummary;
  /** The revision at which these items and this state began to serve; `version` if absent. */
  revision?: number;
  /** Present once it has a journal: where that ended at `revision`. */
  journal?: Head;
}

export interface FailedUpload extends Upload {
  error: { code: string; detail: string; largestK?: number };
}

/** All that the catalogue knows of a name, as JSON. Never changed in place. */
export interface DatasetRecord {
  name: string;
  lastVersion: number;
  ready?: ReadyUpload;
  /** Oldest first, and all later than `ready` but for a compaction. At most one is derived. */
  pending: PendingUpload[];
  failed?: FailedUpload;
}

export function pendingUpload(record: DatasetRecord | undefined, id: string): PendingUpload | undefined {
  return record?.pending.find((upload) => upload.id === id);
}

/** The pending uploads that users asked for. */
export function pendingVersions(record: DatasetRecord): PendingUpload[] {
  return record.pending.filter((upload) => !upload.derived?.compaction);
}

/** The id by which an upload was acknowledged. */
export function requestOf(upload: Upload): string {
  return upload.derived?.request ?? upload.id;
}

export function hasItemsFile(upload: Upload): boolean {
  return !upload.derived || upload.folded !== undefined;
}

/** `appended` is the last entry appended since the upload began to serve, or before. */
export function headOf(ready: ReadyUpload | undefined, appended: Head | undefined): Head | undefined {
  return ready?.journal && appended && appended.revision > ready.journal.revision ? appended : ready?.journal;
}

export function revisionOf(ready: ReadyUpload | undefined, head: Head | undefined): number {
  return Math.max(ready?.revision ?? ready?.version ?? 0, head?.revision ?? 0);
}

/** The lowest format that holds the record. A release that reads only format 1 would miss changes to items. */
export function formatOf({ ready, pending }: DatasetRecord): 1 | 2 {
  return ready?.journal || pending.some((upload) => upload.derived) ? 2 : 1;
}

/** The upload that has a journal in one record and not in the other. */
export function journalOnlyIn(
  record: DatasetRecord | undefined,
  other: DatasetRecord | undefined,
): ReadyUpload | undefined {
  const ready = record?.ready;
  return ready?.journal && !(other?.ready?.journal && other.ready.id === ready.id) ? ready : undefined;
}

export function journalFileName(uploadId: string): string {
  return `${uploadId}.journal`;
}

export function itemsBlob(uploadId: string): string {
  return `${uploadId}.items`;
}

/** The blobs that must exist for as long as this record does. */
export function blobsOf(record: DatasetRecord | undefined): string[] {
  const keys = record?.pending.filter(hasItemsFile).map((upload) => itemsBlob(upload.id)) ?? [];
  if (record?.ready) keys.push(itemsBlob(record.ready.id), record.ready.state.blob);
  return keys;
}

/** The blobs that one record names and the other does not. */
export function blobsOnlyIn(record: DatasetRecord | undefined, other: DatasetRecord | undefined): string[] {
  const shared = blobsOf(other);
  return blobsOf(record).filter((key) => !shared.includes(key));
}
