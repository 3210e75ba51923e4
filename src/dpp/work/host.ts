/** What the caller lends a draw. None of it may change which slates a seed gives. */
export interface Host {
  /**
   * Returns the memo (a state, a tuning, a filter's rows) kept under `key` for this dataset version, or builds and keeps it.
   * Values are plain data: objects, arrays, numbers, strings and typed arrays, the large ones in shared memory.
   * Calls may nest.
   */
  remember<T>(key: string, build: () => T): T;
  /** Called before each step with its predicted cost. Throwing abandons the request. */
  beforeWork(seconds: number): void;
  /** Fills `view` from a file. A host lends it wherever a state's bulk arrays may be on disk. */
  read?(fd: number, view: ArrayBufferView, position: number): void;
}
