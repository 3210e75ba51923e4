import { invalidFile } from '../reader.js';
import { show } from '../validate.js';

export interface Dtype {
  bytes: number;
  /** The numbers in `raw`, which is aligned and may be changed in place. */
  decode(raw: Buffer): ArrayLike<number>;
}

type View<T> = (new (buffer: ArrayBufferLike, offset: number, length: number) => T) & { BYTES_PER_ELEMENT: number };

function view<T>(Type: View<T>): (raw: Buffer) => T {
  return (raw) => new Type(raw.buffer, raw.byteOffset, raw.length / Type.BYTES_PER_ELEMENT);
}

function widened(read: (raw: Buffer) => ArrayLike<bigint>): Dtype['decode'] {
  return (raw) => {
    const values = read(raw);
    const numbers = new Float64Array(values.length);
    for (let i = 0; i < numbers.length; i++) numbers[i] = Number(values[i]);
    return numbers;
  };
}

/** Decodes numbers of 16 bits by a table of them all, which is made at first use. */
function tabulated(convert: (bits: number) => number): Dtype['decode'] {
  let table: Float32Array | undefined;
  return (raw) => {
    table ??= Float32Array.from({ length: 2 ** 16 }, (_, bits) => convert(bits));
    return lookUp(view<Uint16Array>(Uint16Array)(raw), table);
  };
}

function lookUp(keys: Uint16Array, table: Float32Array): Float32Array {
  const numbers = new Float32Array(keys.length);
  for (let i = 0; i < keys.length; i++) numbers[i] = table[keys[i]];
  return numbers;
}

/** The upper half of a float32. */
export const BFLOAT16: Dtype = {
  bytes: 2,
  decode: tabulated((bits) => new Float32Array(Uint32Array.of(bits << 16).buffer)[0]),
};

const HALF_SCALES = Float64Array.from({ length: 31 }, (_, exponent) => 2 ** (Math.max(exponent, 1) - 25));

/** IEEE 754 binary16. */
function halfToNumber(bits: number): number {
  const exponent = (bits >> 10) & 0x1f;
  const fraction = bits & 0x3ff;
  const sign = 1 - ((bits >> 14) & 2);
  if (exponent === 0x1f) return fraction === 0 ? sign * Number.POSITIVE_INFINITY : Number.NaN;
  return sign * (exponent === 0 ? fraction : fraction + 0x400) * HALF_SCALES[exponent];
}

const DECODERS = new Map<string, Dtype['decode']>([
  ['f2', tabulated(halfToNumber)],
  ['f4', view<Float32Array>(Float32Array)],
  ['f8', view<Float64Array>(Float64Array)],
  ['i1', view<Int8Array>(Int8Array)],
  ['i2', view<Int16Array>(Int16Array)],
  ['i4', view<Int32Array>(Int32Array)],
  ['i8', widened(view<BigInt64Array>(BigInt64Array))],
  ['b1', view<Uint8Array>(Uint8Array)],
  ['u1', view<Uint8Array>(Uint8Array)],
  ['u2', view<Uint16Array>(Uint16Array)],
  ['u4', view<Uint32Array>(Uint32Array)],
  ['u8', widened(view<BigUint64Array>(BigUint64Array))],
]);

const REFUSED_KINDS: Record<string, string> = {
  O: 'pickled Python objects, which are never evaluated',
  c: 'complex numbers',
  U: 'text',
  S: 'text',
  M: 'dates',
  m: 'durations',
};

export function parseDtype(descr: string): Dtype {
  const code = descr.replace(/^[<>|=]/, '');
  const decode = DECODERS.get(code);
  if (!decode) {
    throw invalidFile(
      `The .npy file holds ${REFUSED_KINDS[code[0]] ?? 'values of a type that is not read'} (dtype ${show(descr)}). ` +
        'Save numbers: numpy.save(path, numpy.stack(vectors).astype("float32")).',
    );
  }
  const bytes = Number(code[1]);
  if (descr[0] !== '>' || bytes === 1) return { bytes, decode };
  return { bytes, decode: (raw) => decode(bytes === 2 ? raw.swap16() : bytes === 4 ? raw.swap32() : raw.swap64()) };
}
