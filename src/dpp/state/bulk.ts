// The arrays of a state that are too large to insist on keeping in memory.

/** Where a store left an array. Descriptors belong to the process, so any thread can read by one. */
export interface OnDisk {
  fd: number;
  position: number;
  bytes: number;
  type: 'Float32Array' | 'Float64Array';
}

/** An array that a store may leave on disk. The store knows it by its field's name. */
export interface Bulk<T extends Float32Array | Float64Array> {
  bulk: T | OnDisk;
}

/** Fills `view` from a file. */
export type ReadFile = (fd: number, view: ArrayBufferView, position: number) => void;

export function isOnDisk(bulk: object): bulk is OnDisk {
  return !ArrayBuffer.isView(bulk);
}
