import type { Peekable } from '../input.js';
import { invalidFile } from '../reader.js';
import { show } from '../validate.js';

const NPY_MAGIC = Buffer.from('\x93NUMPY', 'latin1');
export const LARGEST_HEADER = 2 ** 16;

export interface NpyHeader {
  /** Such as `<f4`. */
  descr: string;
  fortranOrder: boolean;
  shape: number[];
  dataStart: number;
}

/** The header of numpy.lib.format is a Python literal. Its three keys are matched as text, never evaluated. */
export function readNpyHeader(input: Peekable): NpyHeader {
  const start = input.peek(0, 12);
  if (!start.subarray(0, 6).equals(NPY_MAGIC)) throw invalidFile('The file does not begin as a .npy file does.');
  if (start.length < 12) throw invalidFile('The .npy file is cut off inside its header.');
  const version = start[6];
  if (version < 1 || version > 3) throw invalidFile(`The .npy file has version ${version}; versions 1 to 3 are read.`);
  const [textStart, length] = version === 1 ? [10, start.readUInt16LE(8)] : [12, start.readUInt32LE(8)];
  if (length > LARGEST_HEADER) throw invalidFile(`The .npy header claims ${length} bytes, too many for a plain array.`);
  if (textStart + length > input.size) throw invalidFile('The .npy file is cut off inside its header.');

  const text = input.peek(textStart, length).toString('latin1');
  if (/['"]descr['"]\s*:\s*\[/.test(text)) {
    throw invalidFile('The .npy file holds a structured array (named fields). Save a plain 2-D array of numbers.');
  }
  const descr = /['"]descr['"]\s*:\s*['"]([^'"]*)['"]/.exec(text)?.[1];
  const order = /['"]fortran_order['"]\s*:\s*(True|False)/.exec(text)?.[1];
  // Python 2 wrote long integers as `12L`.
  const sizes = /['"]shape['"]\s*:\s*\(([\d\sL,]*)\)/.exec(text)?.[1];
  if (descr === undefined || order === undefined || sizes === undefined) {
    throw invalidFile(`The .npy header is malformed: ${show(text.trim())}.`);
  }
  const shape = (sizes.match(/\d+/g) ?? []).map(Number);
  return { descr, fortranOrder: order === 'True', shape, dataStart: textStart + length };
}
