// Each thread has one WebAssembly memory, used as a stack. Every operand of the dense routines lives in it.
import { type Backend, backend } from './backend.js';
import { type Address, instantiate, type Kernels, kernelsOn, MAX_PAGES, type Operand, PAGE_BYTES } from './kernels.js';

/** A WebAssembly memory cannot shrink, so one that grew past this is dropped once the running task ends. */
const RETAINED_BYTES = 64 * 2 ** 20;
const GROWTH_BYTES = 4 * 2 ** 20;
/** A page short of 4 GB, so that the end of every array is itself a 32-bit address. */
const MAX_BYTES = (MAX_PAGES - 1) * PAGE_BYTES;

class Stack {
  readonly instance = instantiate();
  buffer = this.instance.memory.buffer;
  capacity = this.buffer.byteLength;
  /** Growth makes a new buffer object; views of the earlier ones still belong here. */
  readonly buffers = new WeakSet<ArrayBufferLike>([this.buffer]);
  top = this.instance.kernels.stackBase();
  readonly kernels: Kernels;

  constructor(readonly backend: Backend) {
    this.kernels = kernelsOn(backend, this.instance.kernels, this.instance.memory);
  }

  grow(end: number): void {
    if (end > MAX_BYTES) {
      throw new RangeError(`The workspace holds 4096 MB, and this needs ${Math.ceil(end / 2 ** 20)} MB.`);
    }
    const capacity = Math.min(Math.ceil(end / GROWTH_BYTES) * GROWTH_BYTES, MAX_BYTES);
    this.instance.memory.grow((capacity - this.capacity) / PAGE_BYTES);
    // A microtask runs outside every scratch(), and lets a synchronous loop of large jobs share one memory.
    if (this.capacity <= RETAINED_BYTES && capacity > RETAINED_BYTES) queueMicrotask(drop);
    this.capacity = capacity;
    this.buffer = this.instance.memory.buffer;
    this.buffers.add(this.buffer);
  }
}

let stack: Stack | undefined;
let depth = 0;

function open(): Stack {
  if (depth === 0 || !stack) throw new Error('The workspace can be used only inside scratch().');
  return stack;
}

/**
 * V8 does not count a shared memory as garbage, so dropped ones would pile up until the heap itself fills. It does
 * count a plain buffer: one that is never touched costs no pages, and is large enough to start a collection.
 */
function drop(): void {
  stack = undefined;
  void new ArrayBuffer(2 * RETAINED_BYTES);
}

/** Runs synchronous `work`, then frees everything it allocated. Copy out whatever must outlive it. */
export function scratch<T>(work: () => T): T {
  if (!stack || (depth === 0 && stack.backend !== backend())) stack = new Stack(backend());
  const current = stack;
  const mark = current.top;
  depth++;
  try {
    return work();
  } finally {
    current.top = mark;
    depth--;
  }
}

/** Room for a kernel's temporaries, above the top of the stack: the next allocation takes it back. */
export function temporary(size: number): Address {
  const current = open();
  if (current.top + size > current.capacity) current.grow(current.top + size);
  return current.top;
}

/** Allocates `length` entries of `width` bytes without the cost of a view. */
export function allocate(length: number, width: number): Address {
  if (!Number.isInteger(length) || length < 0) throw new RangeError(`An array cannot have ${length} entries.`);
  const size = Math.ceil((length * width) / 64) * 64;
  const start = temporary(size);
  open().top = start + size;
  return start;
}

/** Uninitialised, and aligned to a cache line. */
export function floats(length: number): Float64Array {
  const start = allocate(length, 8);
  return new Float64Array(open().buffer, start, length);
}

/** Uninitialised, and aligned to a cache line. */
export function singles(length: number): Float32Array {
  const start = allocate(length, 4);
  return new Float32Array(open().buffer, start, length);
}

/** Uninitialised, and aligned to a cache line. */
export function integers(length: number): Int32Array {
  const start = allocate(length, 4);
  return new Int32Array(open().buffer, start, length);
}

/** Uninitialised, and aligned to a cache line. */
export function bytes(length: number): Int8Array {
  const start = allocate(length, 1);
  return new Int8Array(open().buffer, start, length);
}

export function kernels(): Kernels {
  return open().kernels;
}

/** Where a kernel finds an operand, of which it will touch `length` entries. */
export function addressOf(array: Float64Array | Float32Array | Int32Array, length: number): Address {
  const current = open();
  const { buffer } = array;
  if (buffer !== current.buffer && !current.buffers.has(buffer)) {
    throw new TypeError('An operand is not in the workspace: copy it in first.');
  }
  requireLength(array, length);
  return array.byteOffset;
}

function requireLength(array: ArrayLike<number>, length: number): void {
  if (!(array.length >= length)) throw new RangeError(`An operand has ${array.length} entries, and needs ${length}.`);
}

/** The first `length` entries of an array anywhere, for a kernel to read: in place if it can, and otherwise copied in. */
export function reach(array: Float32Array | Int8Array, length: number): Operand {
  const current = open();
  requireLength(array, length);
  if (current.backend.bind) return array;
  if (current.buffers.has(array.buffer)) return array.byteOffset;
  const copy = array instanceof Int8Array ? bytes(length) : singles(length);
  copy.set(array.subarray(0, length));
  return copy.byteOffset;
}

/** Some rows of a matrix that the kernels read in place. */
export interface RowList {
  /** In the workspace, with row 0 in place of each row that the matrix does not have. */
  list: Int32Array;
  /** The places of those rows. */
  missing: number[];
}

/** Null where the rows are better copied in: WebAssembly serves, or `source` has few of them. */
export function listInPlace(source: Float32Array, rows: Int32Array, cols: number): RowList | null {
  if (!open().backend.bind) return null;
  const available = Math.floor(source.length / cols);
  const list = integers(rows.length);
  const missing: number[] = [];
  for (let i = 0; i < rows.length; i++) {
    const present = rows[i] >= 0 && rows[i] < available;
    list[i] = present ? rows[i] : 0;
    if (!present) missing.push(i);
  }
  return 2 * missing.length < rows.length ? { list, missing } : null;
}
