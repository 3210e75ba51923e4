/** A tail at one moment. Its arrays may hold later changes too, which the two counts hide. */
export interface TailSnapshot {
  added: number;
  removedCount: number;
  vectors: Float32Array;
  /** Of the base's rows and the added ones; null while the base's own serve. */
  quality: Float64Array | null;
  /** Each added row's id and then its metadata, which `offsets` delimit. */
  text: Uint8Array;
  offsets: Float64Array;
  /** A hash table of each id's latest entry, and for each entry the one before it. Entries count from 1. */
  slots: Uint32Array;
  previous: Uint32Array;
  /** Rows in the order of their removal, and each row's place in that order, from 1. */
  removed: Int32Array;
  removedAt: Uint32Array;
}
