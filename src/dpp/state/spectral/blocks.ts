import type { Budget } from '../../work/budget.js';

/** Blocks this long start at multiples of their length, so later revisions of a list share them. */
const LENGTHS = [16_384, 1024, 64];
export const SHORTEST_BLOCK = 64;

/**
 * Summarises the first `count` entries of a list that only grows, as a few blocks in order. `summarise` is given the
 * summary of the block before. Each is a memo, but for the last one if it is short of a whole block.
 */
export function summariseBlocks<T>(
  count: number,
  key: string | null,
  budget: Budget,
  summarise: (from: number, to: number, before: T | undefined) => T,
): T[] {
  const summaries: T[] = [];
  for (let done = 0; done < count; ) {
    const from = done;
    const length = LENGTHS.find((candidate) => from + candidate <= count);
    const to = length ? from + length : count;
    summaries.push(
      budget.remember(key && length ? `${key} to ${to}` : null, () => summarise(from, to, summaries.at(-1))),
    );
    done = to;
  }
  return summaries;
}
