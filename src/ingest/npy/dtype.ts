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

function converted<T>(read: (raw: Buffer) => ArrayLike<T>, convert: (value: T) => number): Dtype['decode'] {
  return (raw) => {
    const values = read(raw);
    const numbers = new Float32Array(values.length);
    for (let i = 0; i < numbers.length; i++) numbers[i] = convert(values[i]);
    return numbers;
  };
}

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
  ['f2', converted(view<Uint16Array>(Uint16Array), halfToNumber)],
  ['f4', view<Float32Array>(Float32Array)],
  ['f8', view<Float64Array>(Float64Array)],
  ['i1', view<Int8Array>(Int8Array)],
  ['i2', view<Int16Array>(Int16Array)],
  ['i4', view<Int32Array>(Int32Array)],
  ['i8', converted(view<BigInt64Array>(BigInt64Array), Number)],
  ['b1', view<Uint8Array>(Uint8Array)],
  ['u1', view<Uint8Array>(Uint8Array)],
  ['u2', view<Uint16Array>(Uint16Array)],
  ['u4', view<Uint32Array>(Uint32Array)],
  ['u8', converted(view<BigUint64Array>(BigUint64Array), Number)],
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
