/** Numbers in [0, 1) from a seed below 2^53: a counter, scrambled by multiplications and shifts. */
export function seeded(seed: number): () => number {
  let counter = scramble(seed ^ scramble(seed / 2 ** 32));
  return () => {
    counter = (counter + 0x9e3779b9) >>> 0;
    return scramble(counter) / 2 ** 32;
  };
}

function scramble(word: number): number {
  const first = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  const second = Math.imul(first ^ (first >>> 13), 0xc2b2ae35);
  return (second ^ (second >>> 16)) >>> 0;
}
