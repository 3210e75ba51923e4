/** The `size` largest numbers seen so far, in a heap whose root is the least of them. */
export class Largest {
  /** One entry longer than the heap, so that every node has a second child to compare. */
  private readonly heap: Float64Array;

  constructor(private readonly size: number) {
    this.heap = new Float64Array(size + 1).fill(-Infinity);
    this.heap[size] = Infinity;
  }

  /** −Infinity until `size` numbers have been seen. */
  get least(): number {
    return this.heap[0];
  }

  /** NaN is ignored. */
  offer(value: number): void {
    const { heap, size } = this;
    if (!(value > heap[0])) return;
    let at = 0;
    for (let child = 1; child < size; child = 2 * at + 1) {
      child += Number(heap[child + 1] < heap[child]);
      if (heap[child] >= value) break;
      heap[at] = heap[child];
      at = child;
    }
    heap[at] = value;
  }
}

/** The places of the `count` highest scores, highest first, and of equal scores the earlier first. None is NaN. */
export function bestPlaces(scores: Float64Array, count: number): Int32Array {
  const rising = scores.slice().sort();
  const places = new Int32Array(Math.min(count, scores.length));
  const cut = scores.length - places.length;
  // How many of the scores that belong at a rank have been placed from there on.
  const ties = new Int32Array(places.length);
  for (let i = 0; i < scores.length; i++) {
    const score = scores[i];
    if (!(score >= rising[cut])) continue;
    let last = cut;
    for (let span = places.length; span > 1; span -= span >> 1) {
      last += (span >> 1) * Number(rising[last + (span >> 1)] <= score);
    }
    const rank = scores.length - 1 - last;
    const place = rank + ties[rank]++;
    if (place < places.length) places[place] = i;
  }
  return places;
}
