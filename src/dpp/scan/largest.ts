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
