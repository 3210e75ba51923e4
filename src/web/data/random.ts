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

/** 0 … n − 1 in random order, in memory proportional to how many are taken. */
export function* shuffled(n: number, random: () => number): Generator<number, undefined> {
  const moved = new Map<number, number>();
  for (let left = n; left > 0; left--) {
    const at = Math.floor(random() * left);
    yield moved.get(at) ?? at;
    moved.set(at, moved.get(left - 1) ?? left - 1);
  }
}
