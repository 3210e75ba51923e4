import { unescape as unescapePath } from 'node:querystring';
import { listNames } from '../fields/field.js';
import { invalidFile } from '../reader.js';
import type { ZipEntry } from './zip.js';

/** What Spark, Hadoop, macOS and Windows leave beside the data, and notes on it. */
const LITTER =
  /(^|\/)(\.[^/.][^/]*|_(SUCCESS|temporary|started_.*|committed_.*|(common_)?metadata)|__MACOSX|Thumbs\.db)(\/|$)|\.crc$|(^|\/)(readme|licen[cs]e)(\.\w+)?$/i;

export interface Part {
  entry: ZipEntry;
  /** The columns that a partitioned folder keeps in its paths, as in `country=DE/part-0.parquet`. */
  partition?: Record<string, unknown>;
}

/** Which format a zip file is in itself, if any. */
export function archiveFormat(entries: ZipEntry[]): 'npz' | 'xlsx' | undefined {
  const has = (pattern: RegExp): boolean => entries.some(({ name }) => pattern.test(name));
  if (has(/^xl\/workbook\.xml$/)) return 'xlsx';
  if (has(/^xl\/workbook\.bin$|^META-INF\/manifest\.xml$|^Index\/Document\.iwa$/)) {
    throw invalidFile('The file is a spreadsheet or a document in a format that is not read. Save it as .xlsx or CSV.');
  }
  if (has(/\.pkl$/))
    throw invalidFile('The file is a PyTorch pickle, which is never evaluated. Use numpy.save(path, t.numpy()).');
  if (has(/^_delta_log\/|\/_delta_log\//)) {
    throw invalidFile(
      'The zip file holds a Delta table, whose parts include deleted rows. Write it out as plain Parquet.',
    );
  }
  const files = withoutLitter(entries);
  const arrays = files.length > 0 && files.every(({ name }) => name.endsWith('.npy'));
  return arrays && !(files.length > 1 && files.every(({ name }) => /(^|\/)(part|shard)\D?\d+/.test(name)))
    ? 'npz'
    : undefined;
}

export const withoutLitter = (entries: ZipEntry[]): ZipEntry[] => entries.filter(({ name }) => !LITTER.test(name));

/** The one file of an archive, or its numbered parts in order. */
export function partsOf(entries: ZipEntry[]): Part[] {
  const files = withoutLitter(entries).sort((a, b) => a.name.localeCompare(b.name, 'en', { numeric: true }));
  if (files.length === 0) throw invalidFile('The zip file holds no data file.');
  if (new Set(files.map(({ name }) => patternOf(name))).size > 1) {
    throw invalidFile(
      `The zip file holds ${listNames(files)}. It must hold one file, or numbered parts such as part-00000.csv. ` +
        'Send ids and metadata as a second file of a form.',
    );
  }
  return files.map((entry) => ({ entry, partition: partitionOf(entry.name) }));
}

/** A path without what differs between the parts of one table. */
function patternOf(path: string): string {
  return path
    .replace(/=[^/]*\//g, '=/')
    .replace(/[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}|[0-9a-f]{16,}/g, '0')
    .replace(/\d+/g, '0');
}

function partitionOf(path: string): Part['partition'] {
  const pairs = [...path.matchAll(/([^/=]+)=([^/]*)\//g)].filter(
    ([, , value]) => value !== '__HIVE_DEFAULT_PARTITION__',
  );
  if (pairs.length === 0) return undefined;
  const typed = (text: string): unknown =>
    /^(0|-?[1-9]\d{0,14}|true|false)$/.test(text) ? JSON.parse(text) : unescapePath(text);
  return Object.fromEntries(pairs.map(([, name, value]) => [unescapePath(name), typed(value)]));
}
