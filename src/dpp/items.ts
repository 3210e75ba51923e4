/** Rows of float32 numbers, wherever they are kept. */
export interface Vectors {
  readonly count: number;
  readonly dimensions: number;
  /** Copies `rows` consecutive vectors, starting with `first`, to `out` at element `offset`. */
  read(first: number, rows: number, out: Float32Array, offset: number): void;
}

/** What the samplers know of a dataset. An item is named by its row. */
export interface Items {
  readonly vectors: Vectors;
  /** Positive numbers, or null when every item's is 1. */
  readonly quality: Float64Array | null;
  idOf(row: number): string;
}

/** Vectors laid out row after row. Views are made per read, so the buffer may exceed what one typed array spans. */
export function memoryVectors(buffer: ArrayBufferLike, count: number, dimensions: number): Vectors {
  return {
    count,
    dimensions,
    read(first: number, rows: number, out: Float32Array, offset: number): void {
      out.set(new Float32Array(buffer, first * dimensions * 4, rows * dimensions), offset);
    },
  };
}
