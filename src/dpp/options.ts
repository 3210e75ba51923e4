import { DppError } from '../errors.js';

export const KERNELS = ['rbf', 'cosine', 'linear', 'precomputed'] as const;
export type KernelType = (typeof KERNELS)[number];

export const METHODS = ['auto', 'vfx', 'vfx-rescale', 'spectral', 'sequential', 'greedy', 'mcmc'] as const;
export type Method = (typeof METHODS)[number];

/** Whether a method draws from the DPP itself. */
export function isExact(method: Method | 'top-k'): boolean {
  return method !== 'sequential' && method !== 'greedy' && method !== 'mcmc' && method !== 'top-k';
}

/** How similarity is measured, and what to prepare for. */
export interface KernelOptions {
  kernel?: KernelType;
  bandwidth?: number;
  normalize?: boolean;
  ridge?: number;
  maxK?: number;
  landmarks?: number;
}

export const DEFAULT_MAX_K = 30;
export const MAX_LANDMARKS = 4096;

/** The kernel options with every default settled. */
export interface KernelDescription {
  type: KernelType;
  bandwidth?: number;
  normalize: boolean;
  ridge: number;
}

/** Refuses options that have no meaning together. */
export function checkKernelOptions({ kernel = 'rbf', bandwidth, normalize }: KernelOptions): void {
  if (bandwidth !== undefined && kernel !== 'rbf') {
    throw new DppError('invalid_request', `bandwidth belongs to the rbf kernel; leave it out for ${kernel}.`);
  }
  if (normalize && kernel === 'precomputed') {
    throw new DppError('invalid_request', 'normalize scales vectors, and a precomputed kernel has none; leave it out.');
  }
}

/** Whether the kernel scales vectors to unit length, which a zero vector cannot be given. */
export function usesUnitLength({ kernel, normalize }: KernelOptions): boolean {
  return kernel === 'cosine' || normalize === true;
}
