// biome-ignore-all lint/suspicious/noControlCharactersInRegex: these match binary files.
import type { Input, Peekable } from './input.js';
import type { Compression, Format } from './options.js';
import { invalidFile } from './reader.js';

const SAVE = 'Save the vectors with numpy.save, or as Parquet, CSV or JSON.';
const UNPACK = 'Unpack it, or compress it with gzip, zstd or zip.';

const SIGNATURES: [RegExp, Format][] = [
  [/^\x93NUMPY/, 'npy'],
  [/^PAR1(?![\w ,;\t])/, 'parquet'],
  [/^(ARROW1\0|\xff\xff\xff\xff)/, 'arrow'],
  [/^.{3}\0{5}\{\s*["}]/s, 'safetensors'],
];

const COMPRESSED: [RegExp, Compression][] = [
  [/^\x1f\x8b\x08/, 'gzip'],
  [/^(\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18)/, 'zstd'],
  [/^PK(\x03\x04|\x05\x06)/, 'zip'],
];

/** Files that people send by mistake, by their first bytes read as Latin-1. */
const REFUSED: [RegExp, string][] = [
  [/^\xd0\xcf\x11\xe0/, 'an old or encrypted spreadsheet. Save it as .xlsx without a password, or as CSV.'],
  [/^.{257}ustar[\0 ]/s, `a tar archive. ${UNPACK}`],
  [/^(BZh\d1AY&SY|\xfd7zXZ|7z\xbc\xaf|\x04\x22\x4d\x18)/, `compressed with bzip2, xz, 7-Zip or LZ4. ${UNPACK}`],
  [/^\x80[\x02-\x05](?!\0\0|.\0..\0\0)/s, `a Python pickle, which is never evaluated. ${SAVE}`],
  [/^\x89HDF/, `HDF5. ${SAVE}`],
  [/^FEA1/, 'Feather of version 1. Save it again with a current pyarrow, which writes version 2.'],
  [/^\xba\x16\x4f\x2f/, 'a fastText model. Send its .vec file.'],
  [
    /^(PGDMP|(--.*\r?\n|\r?\n)*(-- \w+ (database )?dump|(CREATE TABLE|INSERT INTO) |COPY .* FROM stdin;))/,
    "an SQL dump, not a table. Export the table: \\copy items TO 'items.csv' CSV HEADER.",
  ],
  [/^PGCOPY\n/, "PostgreSQL's binary COPY format. Export with CSV HEADER."],
  [/^(#.*\r?\n)*[-+.\d]+( qid:\d+)?( \d+:[-+.\de]+){2}/, `sparse, in the format of LIBSVM. Make it dense. ${SAVE}`],
  [/^SQLite format 3/, `an SQLite database. ${SAVE}`],
  [/^PARE\x15/, 'encrypted Parquet. Save it without encryption.'],
  [/^version https:\/\/git-lfs/, 'a Git LFS pointer, not the data. Run `git lfs pull` first.'],
  [/^\s*<(!doctype html|html|\?xml)/i, 'a web page or XML. If it was downloaded, the download may have failed.'],
];

const headOf = (input: Peekable): string => input.peek(0, 1024).toString('latin1');

export function compressionOf(input: Peekable): Compression | undefined {
  const head = headOf(input);
  return COMPRESSED.find(([pattern]) => pattern.test(head))?.[1];
}

/** The format that a file's first bytes name. */
export function signedFormat(input: Peekable): Format | undefined {
  const head = headOf(input);
  return SIGNATURES.find(([pattern]) => pattern.test(head))?.[1];
}

export function refuseKnownMistakes(input: Input): void {
  const head = headOf(input);
  const refusal = REFUSED.find(([pattern]) => pattern.test(head));
  if (refusal) throw invalidFile(`The file is ${refusal[1]}`);
}

export function refuseUnlessText(head: Buffer): void {
  const controls = head.toString('latin1').match(/[\0-\x08\x0e-\x19]/g)?.length ?? 0;
  if (controls > 2 + head.length / 50) throw invalidFile(`The file is binary, in no format that is read. ${SAVE}`);
}
