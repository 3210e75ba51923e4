/** Every stable error code, with its HTTP status. */
export const ERROR_STATUS = {
  invalid_request: 400,
  invalid_file: 400,
  ambiguous_file: 400,
  unauthorized: 401,
  forbidden: 403,
  dataset_not_found: 404,
  item_not_found: 404,
  route_not_found: 404,
  dataset_not_ready: 409,
  too_large: 413,
  not_enough_items: 422,
  k_exceeds_rank: 422,
  unknown_item: 422,
  invalid_kernel: 422,
  too_expensive: 422,
  rules_unsatisfiable: 422,
  rate_limited: 429,
  internal_error: 500,
  bound_violated: 500,
  overloaded: 503,
  storage_full: 507,
} as const;

export type ErrorCode = keyof typeof ERROR_STATUS;

export interface ErrorExtras {
  /** The largest k that would be answered. */
  largestK?: number;
  /** Every id that no item has. */
  ids?: string[];
  /** Seconds after which the same request may succeed. */
  retryAfter?: number;
}

/** A failure that a caller can act on. The message names the cause and what to do. */
export class DppError extends Error {
  override readonly name = 'DppError';

  constructor(
    readonly code: ErrorCode,
    detail: string,
    readonly extras: ErrorExtras = {},
  ) {
    super(detail);
  }
}
