import { DppError, type ErrorCode } from '../errors.js';
import type { Limits } from '../limits.js';

/** What is wrong with one item, worded to follow its name. Whoever knows which item it is calls `about`. */
export class ItemFault extends Error {
  override readonly name = 'ItemFault';

  constructor(
    predicate: string,
    private readonly code?: ErrorCode,
  ) {
    super(predicate);
  }

  /** `invalid` is the code for a fault that has none of its own. */
  about(item: string, invalid: 'invalid_file' | 'invalid_request'): DppError {
    return new DppError(this.code ?? invalid, `${item} ${this.message}`);
  }
}

/** A user's value, short enough for a message. */
export function show(value: unknown): string {
  const text = typeof value === 'object' || typeof value === 'string' ? JSON.stringify(value) : String(value);
  return text.length > 80 ? `${text.slice(0, 80)}…` : text;
}

export function checkDimensions(dimensions: number, limits: Pick<Limits, 'dimensions'>): void {
  if (dimensions === 0) throw new ItemFault('has an empty vector.');
  if (dimensions > limits.dimensions) {
    throw new ItemFault(`has ${dimensions} dimensions, and the limit is ${limits.dimensions}.`, 'too_large');
  }
}

export function asVector(value: unknown): ArrayLike<unknown> {
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return value as ArrayLike<unknown>;
  if (value === undefined || value === null) throw new ItemFault('has no vector.');
  throw new ItemFault(`has the vector ${show(value)}, which is not an array of numbers.`);
}

/** Copies a vector into `out`, which is as long as every vector must be. */
export function checkVector(value: unknown, out: Float32Array, refuseZero: boolean): void {
  const vector = asVector(value);
  if (vector.length !== out.length) {
    throw new ItemFault(`has ${vector.length} dimensions, but the items before it have ${out.length}.`);
  }
  for (let i = 0; i < out.length; i++) {
    const entry = vector[i];
    if (typeof entry !== 'number' || !Number.isFinite(Math.fround(entry))) {
      throw new ItemFault(
        `has ${show(entry)} at position ${i} of its vector. Values must be finite numbers within ±3.4e38 (float32).`,
      );
    }
    out[i] = entry;
  }
  if (refuseZero && out.every((entry) => entry === 0)) {
    throw new ItemFault(
      'is a zero vector, which has no direction for `cosine` or `normalize`. Remove it or use `rbf`.',
    );
  }
}

/** An integer stands for its decimal string. */
export function checkId(value: unknown, limits: Pick<Limits, 'idBytes'>): string {
  if (typeof value !== 'string' && typeof value !== 'bigint' && !Number.isSafeInteger(value)) {
    throw new ItemFault(`has the id ${show(value)}. An id must be a string or an integer within ±2^53.`);
  }
  const id = String(value);
  if (id === '') throw new ItemFault('has an empty id.');
  if (3 * id.length > limits.idBytes && Buffer.byteLength(id) > limits.idBytes) {
    throw new ItemFault(
      `has an id of ${Buffer.byteLength(id)} bytes, and the limit is ${limits.idBytes}.`,
      'too_large',
    );
  }
  if (/\p{Surrogate}/u.test(id))
    throw new ItemFault('has an id with half a surrogate pair, which is not valid Unicode.');
  return id;
}

export function checkQuality(value: unknown): number {
  if (value === undefined || value === null) return 1;
  if (typeof value === 'number' && value > 0 && value < Number.POSITIVE_INFINITY) return value;
  throw new ItemFault(`has the quality ${show(value)}. A quality must be a positive finite number.`);
}

/** Returns the metadata as JSON, or undefined where there is none. */
export function checkMetadata(value: unknown, limits: Pick<Limits, 'metadataBytes' | 'nesting'>): string | undefined {
  if (value === undefined || value === null) return undefined;
  if (!isRecord(value)) throw new ItemFault(`has the metadata ${show(value)}, which is not an object.`);
  if (nestsDeeper(value, limits.nesting)) throw new ItemFault(`has metadata nested more than ${limits.nesting} deep.`);
  const json = JSON.stringify(value);
  const bytes = Buffer.byteLength(json);
  if (bytes > limits.metadataBytes) {
    throw new ItemFault(`has ${bytes} bytes of metadata, and the limit is ${limits.metadataBytes}.`, 'too_large');
  }
  return json;
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !ArrayBuffer.isView(value);
}

function nestsDeeper(value: unknown, levels: number): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return levels === 0 || Object.values(value).some((member) => nestsDeeper(member, levels - 1));
}
