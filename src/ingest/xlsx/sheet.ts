import type { ZipEntry } from '../containers/zip.js';
import { invalidFile } from '../reader.js';
import type { Workbook } from './workbook.js';
import { CellText, walkXml } from './xml.js';

const MOST_COLUMNS = 16_384;
const MOST_ROWS = 2 ** 20;
const DAY = 86_400_000;

/** A sheet as CSV, with a line for each row, and every row as wide as the widest above it. */
export async function* sheetAsCsv(entry: ZipEntry, workbook: Workbook): AsyncGenerator<Buffer> {
  const content = new CellText();
  let lines: string[] = [];
  let cells: string[] = [];
  let attributes: Record<string, string> = {};
  let rows = 0;
  let width = 0;

  const blocks = walkXml(entry, {
    open(name, given) {
      content.open(name);
      if (name === 'c') attributes = given;
      if (name !== 'row') return;
      const number = Number(given.r ?? rows + 1);
      if (!(number > rows && number <= MOST_ROWS))
        throw invalidFile(`The .xlsx file is damaged: row ${rows} is followed by row ${number}.`);
      lines.push('\n'.repeat(number - rows - 1));
      rows = number;
    },
    text: (text) => content.text(text),
    close(name) {
      content.close(name);
      if (name === 'c') {
        const column = attributes.r === undefined ? cells.length : columnOf(attributes.r);
        if (column < cells.length || column >= MOST_COLUMNS)
          throw invalidFile(`The .xlsx file is damaged in row ${rows}.`);
        cells[column] = cellAsCsv(content.take(), attributes, workbook);
      } else if (name === 'row') {
        width = Math.max(width, cells.findLastIndex(Boolean) + 1);
        const blank = !cells.some(Boolean);
        cells.length = blank ? 0 : width;
        lines.push(`${cells.join(',')}\n`);
        cells = [];
      }
    },
  });
  for await (const _ of blocks) {
    for (const line of lines.length > 4096 ? lines : [lines.join('')]) yield Buffer.from(line);
    lines = [];
  }
}

/** From a reference such as `AB12`, counting from 0. */
function columnOf(reference: string): number {
  let column = 0;
  for (let i = 0; reference.charCodeAt(i) >= 65; i++) column = column * 26 + reference.charCodeAt(i) - 64;
  return column - 1;
}

function cellAsCsv(
  value: string,
  { t: type = 'n', s: style = '0' }: Record<string, string>,
  workbook: Workbook,
): string {
  if (value === '') return '';
  if (type === 'b') return value === '1' ? 'true' : 'false';
  if (type === 'n' && Number.isFinite(Number(value)))
    return numberAsCsv(value, workbook.formats[Number(style)], workbook.epoch);
  const text = type === 's' ? workbook.strings[Number(value)] : value;
  if (text === undefined) throw invalidFile('The .xlsx file is damaged: a cell refers to a text that it lacks.');
  return text && `"${text.replaceAll('"', '""')}"`;
}

function numberAsCsv(value: string, format: Workbook['formats'][number], epoch: number): string {
  if (format === 'date') {
    const date = new Date(epoch + Math.round((Number(value) * DAY) / 1000) * 1000).toJSON();
    return date?.replace(/(T00:00:00)?\.000Z$/, '') ?? value;
  }
  if (/^-?\d+$/.test(value)) return format && value[0] !== '-' ? value.padStart(format, '0') : value;
  return String(Number(value));
}
