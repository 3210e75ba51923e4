// biome-ignore-all lint/suspicious/noControlCharactersInRegex: these match binary files.
import type { Input } from './input.js';
import type { Format } from './options.js';
import { invalidFile } from './reader.js';

const SAVE = 'Save the vectors with numpy.save, or as Parquet, CSV or JSON.';
const UNPACK = 'Unpack it, or compress the one file with gzip.';

/** Files that people send by mistake, by their first bytes read as Latin-1. */
const REFUSED: [RegExp, string][] = [
  [/^PK\x03\x04.{26}[^\0]{0,200}\.npy/s, 'a .npz archive. Save the one array with numpy.save.'],
  [
    /^PK\x03\x04.{26}[^\0]{0,200}\.pkl/s,
    'a PyTorch pickle, which is never evaluated. Use numpy.save(path, t.numpy()).',
  ],
  [/^(PK\x03\x04.*(\[Content_Types\]|xl\/|docProps|opendocument)|\xd0\xcf\x11\xe0)/s, 'a spreadsheet. Save it as CSV.'],
  [/^PK\x03\x04/, `a zip archive. ${UNPACK}`],
  [/^.{257}ustar[\0 ]/s, `a tar archive. ${UNPACK}`],
  [/^(\x28\xb5\x2f\xfd|BZh\d1AY&SY|\xfd7zXZ|7z\xbc\xaf)/, `compressed with zstd, bzip2, xz or 7-Zip. ${UNPACK}`],
  [/^\x1f\x8b/, 'gzipped twice. Compress it once.'],
  [/^\x80[\x02-\x05]/, `a Python pickle, which is never evaluated. ${SAVE}`],
  [/^\x89HDF/, `HDF5. ${SAVE}`],
  [/^(ARROW1|FEA1|\xff\xff\xff\xff)/, `Arrow or Feather. ${SAVE}`],
  [/^.{4}\0{4}\{"/s, `safetensors. ${SAVE}`],
  [/^SQLite format 3/, `an SQLite database. ${SAVE}`],
  [/^PARE\x15/, 'encrypted Parquet. Save it without encryption.'],
  [/^version https:\/\/git-lfs/, 'a Git LFS pointer, not the data. Run `git lfs pull` first.'],
  [/^\s*<(!doctype html|html|\?xml)/i, 'a web page or XML. If it was downloaded, the download may have failed.'],
  [/^\d+ \d+\n[^ \n]+ [^\n]*[\0-\x08]/, 'binary word2vec. Save it with save_word2vec_format(path, binary=False).'],
];

/** The format of a binary file, or undefined for what may be text. */
export function binaryFormat(input: Input): Format | undefined {
  const head = input.peek(0, 1024).toString('latin1');
  if (head.startsWith('\x93NUMPY')) return 'npy';
  if (/^PAR1(?![\w ,;\t])/.test(head)) return 'parquet';
  const refusal = REFUSED.find(([pattern]) => pattern.test(head));
  if (refusal) throw invalidFile(`The file is ${refusal[1]}`);
  return undefined;
}

export function refuseUnlessText(head: Buffer): void {
  const controls = head.toString('latin1').match(/[\0-\x08\x0e-\x19]/g)?.length ?? 0;
  if (controls > 2 + head.length / 50) throw invalidFile(`The file is binary, in no format that is read. ${SAVE}`);
}
