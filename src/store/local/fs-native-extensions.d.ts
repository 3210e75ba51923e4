// The package is pinned to 1.5.0, which has no types: 1.6.0 crashes Node 20 as it loads.
declare module 'fs-native-extensions' {
  /** Takes an exclusive lock on the whole file. False if another descriptor holds one. */
  export function tryLock(fd: number): boolean;
}
