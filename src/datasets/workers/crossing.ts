// What crosses between threads. A structured clone of an error keeps neither its class nor its fields.
import { DppError, type ErrorCode, type ErrorExtras } from '../../errors.js';

export interface PackedError {
  name: string;
  message: string;
  stack?: string;
  code?: string;
  extras?: ErrorExtras;
}

export type Reply<T> = { value: T } | { error: PackedError };

export function packError(thrown: unknown): PackedError {
  const error = thrown instanceof Error ? thrown : new Error(String(thrown));
  const { name, message, stack, code, extras } = error as PackedError;
  return { name, message, stack, code, extras };
}

export function unpackError({ name, message, stack, code, extras }: PackedError): Error {
  if (name === 'DppError') return new DppError(code as ErrorCode, message, extras);
  return Object.assign(new Error(message), { name, stack, code });
}
