import { posix } from 'node:path';
import { DppError } from '../../errors.js';
import type { ZipEntry } from '../containers/zip.js';
import { CellText, parseXml } from './xml.js';

/** Every part but the sheet itself is held in memory. */
const LARGEST_SHARED_STRINGS = 2 ** 28;
const LARGEST_OTHER_PART = 2 ** 25;

export interface Workbook {
  sheets: { name: string; visible: boolean; entry: ZipEntry }[];
  strings: string[];
  /** By the number of a cell's style: its format, if that shows a date or pads a number with zeros. */
  formats: ('date' | number | undefined)[];
  /** The time of day number 0, in milliseconds since 1970. */
  epoch: number;
}

export async function readWorkbook(entries: ZipEntry[]): Promise<Workbook> {
  const find = (path: string | undefined, largest: number): ZipEntry | undefined => {
    const entry = entries.find(({ name }) => name === path);
    if (!entry || entry.size <= largest) return entry;
    throw new DppError(
      'too_large',
      `${entry.name} in the .xlsx file is larger than ${largest} bytes. Save the sheet as CSV.`,
    );
  };
  const parts: { id: string; type: string; path: string }[] = [];
  await parseXml(find('xl/_rels/workbook.xml.rels', LARGEST_OTHER_PART), {
    open(name, { Id: id, Type: type = '', Target: target = '' }) {
      if (name === 'Relationship')
        parts.push({ id, type: posix.basename(type), path: posix.resolve('/xl', target).slice(1) });
    },
  });
  const pathOf = (type: string): string | undefined => parts.find((part) => part.type === type)?.path;

  const workbook: Workbook = { sheets: [], strings: [], formats: [], epoch: Date.UTC(1899, 11, 30) };
  await parseXml(find('xl/workbook.xml', LARGEST_OTHER_PART), {
    open(name, attributes) {
      if (name === 'workbookPr' && /^(1|true)$/.test(attributes.date1904)) workbook.epoch = Date.UTC(1904, 0, 1);
      if (name !== 'sheet') return;
      const id = Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1];
      const entry = find(
        parts.find((part) => part.id === id && part.type === 'worksheet')?.path,
        Number.POSITIVE_INFINITY,
      );
      if (entry)
        workbook.sheets.push({ name: attributes.name ?? '', visible: !/hidden/i.test(attributes.state), entry });
    },
  });

  const cell = new CellText();
  await parseXml(find(pathOf('sharedStrings'), LARGEST_SHARED_STRINGS), {
    open: (name) => cell.open(name),
    text: (text) => cell.text(text),
    close: (name) => (name === 'si' ? workbook.strings.push(cell.take()) : cell.close(name)),
  });

  const codes = new Map<string, string>();
  let inCellStyles = false;
  await parseXml(find(pathOf('styles'), LARGEST_OTHER_PART), {
    open(name, { numFmtId: id, formatCode = '' }) {
      if (name === 'numFmt') codes.set(id, formatCode.slice(0, 256));
      if (name === 'cellXfs') inCellStyles = true;
      if (name === 'xf' && inCellStyles) workbook.formats.push(formatOf(Number(id), codes.get(id)));
    },
    close(name) {
      if (name === 'cellXfs') inCellStyles = false;
    },
  });
  return workbook;
}

/** The built-in formats 14 to 17 and 22 are dates. */
function formatOf(id: number, code: string | undefined): Workbook['formats'][number] {
  if (code === undefined) return (id >= 14 && id <= 17) || id === 22 ? 'date' : undefined;
  if (/^00+$/.test(code)) return code.length;
  return /[dy]/i.test(code.replace(/"[^"]*"|\[[^\]]*\]|\\./g, '')) ? 'date' : undefined;
}
