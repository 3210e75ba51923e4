// The package's `dpp-server/sampler`. Every name here is a promise to its users.

export { DppError, type ErrorCode } from '../errors.js';
export type { Candidate, EvaluatedSlate, Slate, SlateItem } from '../request/types.js';
export { Sampler, sample } from './sampler.js';
export type * from './types.js';
