// The package's `dpp-server/client`. Every name here is a promise to its users.
export { DppError, type ErrorCode } from '../errors.js';
export { DppClient } from './client.js';
export { ConnectionError } from './outcome.js';
export type * from './types.js';
