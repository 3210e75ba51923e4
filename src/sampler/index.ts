// The package's `dpp-server/sampler`. Every name here is a promise to its users.
export type { Candidate, Slate, SlateItem } from '../datasets/sample-types.js';
export { DppError, type ErrorCode } from '../errors.js';
export { Sampler, sample } from './sampler.js';
export type * from './types.js';
