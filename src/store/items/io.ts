import { readSync, writeSync } from 'node:fs';

/** One system call moves less than 2 GiB. */
const LARGEST_TRANSFER = 2 ** 30;

/** Fills the bytes of `view` from `position` of a file that is known to hold them. */
export function readExactly(fd: number, view: ArrayBufferView, position: number): void {
  for (let done = 0; done < view.byteLength; ) {
    const read = readSync(fd, rest(view, done), { position: position + done });
    if (read === 0) throw new Error(`The file ends at byte ${position + done}, before the data it should hold`);
    done += read;
  }
}

export function writeExactly(fd: number, view: ArrayBufferView, position: number): void {
  for (let done = 0; done < view.byteLength; ) {
    const bytes = rest(view, done);
    done += writeSync(fd, bytes, 0, bytes.length, position + done);
  }
}

function rest(view: ArrayBufferView, done: number): Uint8Array {
  return new Uint8Array(view.buffer, view.byteOffset + done, Math.min(view.byteLength - done, LARGEST_TRANSFER));
}
