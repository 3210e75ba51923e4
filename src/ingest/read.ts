import { DppError } from '../errors.js';
import { partsOf } from './containers/parts.js';
import type { ZipEntry } from './containers/zip.js';
import { Copies } from './copies.js';
import { detectTextFormat } from './detect.js';
import { READERS } from './formats.js';
import type { SourceDescription } from './options.js';
import { invalidFile, NoItems, type ReadContext } from './reader.js';
import { type Unpacked, unpack, type Workspace } from './unpack.js';
import { show } from './validate.js';

/** One attempt at reading an upload. */
export interface Reading extends Omit<ReadContext, 'input' | 'holds'>, Workspace {
  /** A path on the disk where temporary copies belong. */
  beside: string;
}

/** Puts the items of a file, or of the parts in a zip file, into the sink. */
export async function readFile(file: Unpacked, reading: Reading): Promise<SourceDescription> {
  const { entries = [], format, holds, compression, encoding } = file;
  if (file.entries && !format) return { ...(await readParts(entries, reading)), compression };
  for (const warning of file.warnings) reading.sink.warn(warning);
  const context = { ...reading, input: file.input.reporting(reading.progress.pass(1)), holds, entries };
  return { ...(await READERS[format ?? detectTextFormat(context)](context)), compression, encoding };
}

async function readParts(entries: ZipEntry[], reading: Reading): Promise<SourceDescription> {
  const { sink, largest } = reading;
  const parts = partsOf(entries);
  let first: SourceDescription | undefined;
  let room = largest;
  for (const [index, { entry, partition }] of parts.entries()) {
    if (entry.size === 0) continue;
    const copies = new Copies(reading.beside, largest, room);
    const own = { ...reading, copies, progress: reading.progress.part(1 / (parts.length - index)) };
    const before = sink.count;
    try {
      const file = await unpack(await entry.open(copies), reading.options, { ...own, largest: room });
      if (file.entries && !file.format) throw invalidFile('It is itself a zip file. Zip the data once.');
      room -= Math.max(
        file.input.size,
        (file.entries ?? []).reduce((sum, { size }) => sum + size, 0),
      );
      const source = await sink.withLabels(partition && (() => ({ metadata: partition })), () => readFile(file, own));
      if (sink.count > before) first = agreed(first ?? source, source, partition);
    } catch (error) {
      // Spark writes a part for an empty partition too.
      if (error instanceof NoItems) continue;
      throw error instanceof DppError ? new DppError(error.code, `In ${show(entry.name)}: ${error.message}`) : error;
    } finally {
      copies.close();
    }
  }
  if (!first) throw invalidFile('The zip file holds no items.');
  return first;
}

/** Each part is detected by itself, so a part that is understood otherwise must not pass. */
function agreed(first: SourceDescription, next: SourceDescription, partition = {}): SourceDescription {
  for (const key of ['format', 'header', 'idField', 'vectorField', 'qualityField'] as const) {
    if (first[key] === next[key]) continue;
    throw invalidFile(
      `Its \`${key}\` is ${show(next[key] ?? 'none')}, but that of the parts before it is ${show(first[key] ?? 'none')}.`,
    );
  }
  const names = new Set([...(first.metadataFields ?? []), ...(next.metadataFields ?? []), ...Object.keys(partition)]);
  return names.size > 0 ? { ...first, metadataFields: [...names].slice(0, 100) } : first;
}
