import { DppError } from '../errors.js';
import type { Limits } from '../limits.js';
import { checkDimensions, ItemFault } from './validate.js';

export interface ShapeRules {
  limits: Limits;
  /** Set when the items are written into an existing dataset. Each then needs an id, and these dimensions. */
  into?: { dimensions: number };
}

export function tooManyItems({ limits, into }: ShapeRules, count?: number): DppError {
  if (into) {
    return new DppError(
      'too_large',
      `A write may hold at most ${limits.items} items. Split it, or PUT the whole dataset.`,
    );
  }
  const holds =
    count === undefined
      ? `more than the limit of ${limits.items} items`
      : `${count} items, and the limit is ${limits.items}`;
  return new DppError('too_large', `The file holds ${holds}.`);
}

export function checkWidth(dimensions: number, { limits, into }: ShapeRules): void {
  if (into && dimensions !== into.dimensions) {
    throw new ItemFault(`has ${dimensions} dimensions, but the dataset has ${into.dimensions}.`);
  }
  checkDimensions(dimensions, limits);
}

/** Checks the shape that a file declares. */
export function checkShape(count: number, dimensions: number | undefined, rules: ShapeRules): void {
  if (count > rules.limits.items) throw tooManyItems(rules, count);
  try {
    if (dimensions !== undefined) checkWidth(dimensions, rules);
  } catch (error) {
    throw error instanceof ItemFault ? error.about('Each item', 'invalid_file') : error;
  }
}
