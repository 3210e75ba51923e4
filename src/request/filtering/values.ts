// The values that filters compare. An integer too long for a double is held as a string of its digits, as an upload
// stores it, and is ordered among the numbers.
import { isRecord } from '../../ingest/validate.js';

export type Metadata = Record<string, unknown> | undefined;
export type Ordered = number | string;

export function isLongInteger(value: unknown): boolean {
  return (
    typeof value === 'string' &&
    value.length > 15 &&
    /^-?[1-9]\d{15,99}$/.test(value) &&
    !Number.isSafeInteger(Number(value))
  );
}

/** Negative, zero or positive as `value` is below, at or above `bound`; NaN if the two have no order. */
export function compare(value: unknown, bound: Ordered): number {
  const exact = (given: unknown): unknown => (isLongInteger(given) ? BigInt(given as string) : given);
  const numeric = (given: unknown): boolean => typeof given === 'number' || isLongInteger(given);
  const asNumbers = numeric(value) && numeric(bound);
  if (!asNumbers && !(typeof value === 'string' && typeof bound === 'string')) return NaN;
  const a = (asNumbers ? exact(value) : value) as Ordered;
  const b = (asNumbers ? exact(bound) : bound) as Ordered;
  return a < b ? -1 : a > b ? 1 : 0;
}

/**
 * Reads a field, which gives undefined for an item that lacks it. A name with dots is a field of that name if there
 * is one, and otherwise a path into nested objects.
 */
export function fieldReader(field: string): (metadata: Metadata) => unknown {
  const path = field.split('.');
  return (metadata) => (metadata && Object.hasOwn(metadata, field) ? metadata[field] : path.reduce(memberOf, metadata));
}

function memberOf(parent: unknown, name: string): unknown {
  return isRecord(parent) && Object.hasOwn(parent, name) ? parent[name] : undefined;
}
