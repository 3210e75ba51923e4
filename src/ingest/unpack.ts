import { inflate } from './containers/deflate.js';
import { archiveFormat } from './containers/parts.js';
import type { ZipEntry } from './containers/zip.js';
import type { Copies } from './copies.js';
import type { Input } from './input.js';
import type { Format, ReadOptions, SourceDescription } from './options.js';
import type { Progress } from './progress.js';
import { invalidFile, NoItems, type Specials } from './reader.js';
import { detectAnnFormat } from './readers/ann.js';
import { isBinaryWord2vec } from './readers/word2vec-binary.js';
import { compressionOf, refuseKnownMistakes, signedFormat } from './signatures.js';
import { toUtf8 } from './text/encoding.js';
import { insideFence } from './text/fence.js';

const TEXT_FORMATS: Format[] = ['json', 'ndjson', 'csv', 'tsv', 'txt', 'word2vec', 'glove'];

/** A file without its compression and, if it is text, in UTF-8. */
export interface Unpacked extends Pick<SourceDescription, 'compression' | 'encoding'> {
  input: Input;
  /** Absent for text in a format yet to be detected, and for a zip file of other files. */
  format?: Format;
  /** Of a zip file, as .npz and .xlsx files are too. */
  entries?: ZipEntry[];
  holds?: Specials;
  warnings: string[];
}

export interface Workspace {
  copies: Copies;
  progress: Progress;
  /** The limit on a file's size, which holds again once it is unpacked. */
  largest: number;
}

export async function unpack(
  file: Input,
  options: ReadOptions,
  { copies, progress, largest }: Workspace,
): Promise<Unpacked> {
  let compression = compressionOf(file);
  let input = file;
  if (compression === 'gzip' || compression === 'zstd') {
    const packed = file.reporting(progress.pass(0.3));
    const blocks =
      compression === 'gzip' ? inflate(packed, 'gzip') : (await import('./containers/zstd.js')).unzstd(packed);
    input = await copies.make(blocks);
    if ((compressionOf(input) ?? 'zip') !== 'zip') throw invalidFile('The file is compressed twice. Compress it once.');
  }
  if (input.size === 0) throw new NoItems('The file is empty.');

  const isZip = compressionOf(input) === 'zip';
  const entries = isZip
    ? await (await import('./containers/zip.js')).listZip(input.reporting(progress.pass(0)), largest)
    : undefined;
  const detected = entries ? archiveFormat(entries) : signedFormat(input);
  if (entries && (!detected || (entries.length === 1 && options.format === 'npy'))) {
    return { input, entries, compression: 'zip', warnings: [] };
  }
  if (compression === 'zip') compression = undefined;
  if (detected && detected !== (options.format ?? detected)) {
    throw invalidFile(`The file is ${detected}, but \`format\` says ${options.format}.`);
  }
  const format = detected ?? unsignedFormat(input, options);
  if (format && !TEXT_FORMATS.includes(format)) {
    if (!entries && (format === 'npz' || format === 'xlsx'))
      throw invalidFile(`The file is not a zip file, as every .${format} file is.`);
    return { input, format, entries, compression, warnings: [] };
  }

  const { warning, ...text } = await toUtf8(input, options.encoding, copies, progress);
  const fenced = insideFence(text.input);
  const warnings = [warning ?? [], fenced ? 'The Markdown code fence around the text is ignored.' : []].flat();
  return { ...text, input: fenced ?? text.input, format, compression, warnings };
}

function unsignedFormat(input: Input, { format, encoding }: ReadOptions): Format | undefined {
  if (format && !TEXT_FORMATS.includes(format)) return format;
  refuseKnownMistakes(input);
  if ((format ?? 'word2vec') === 'word2vec' && isBinaryWord2vec(input)) return 'word2vec-binary';
  return format ?? (encoding === undefined ? detectAnnFormat(input) : undefined);
}
