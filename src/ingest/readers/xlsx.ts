import { DppError } from '../../errors.js';
import type { ArchiveContext } from '../containers/archive.js';
import { findField, listNames } from '../fields/field.js';
import type { SourceDescription } from '../options.js';
import { invalidFile, type ReadContext } from '../reader.js';
import { show } from '../validate.js';
import { sheetAsCsv } from '../xlsx/sheet.js';
import { readWorkbook } from '../xlsx/workbook.js';
import { readTable } from './table.js';

/** A sheet is read as the table that it would be saved as. */
export async function readXlsx(context: ArchiveContext): Promise<SourceDescription> {
  const table = await sheetAsTable(context);
  try {
    const { delimiter, decimal, ...source } = readTable(table);
    return { ...source, format: 'xlsx' };
  } catch (error) {
    // The first sheet may be only a cover.
    if (!(error instanceof DppError) || !table.otherSheets) throw error;
    throw new DppError(error.code, `${error.message} ${table.otherSheets}`);
  }
}

export async function sheetAsTable(context: ArchiveContext): Promise<ReadContext & { otherSheets?: string }> {
  const { options, sink, copies } = context;
  const workbook = await readWorkbook(context.entries);
  const visible = workbook.sheets.filter((sheet) => sheet.visible);
  const sheet = options.sheet === undefined ? visible[0] : findField(workbook.sheets, options.sheet);
  if (!sheet) {
    const wanted = options.sheet === undefined ? 'visible sheet' : `sheet ${show(options.sheet)}`;
    throw invalidFile(`The .xlsx file has no ${wanted}. Its sheets are: ${listNames(workbook.sheets) || 'none'}.`);
  }
  let otherSheets: string | undefined;
  if (options.sheet === undefined && visible.length > 1) {
    otherSheets = `Only the sheet ${show(sheet.name)} is read. \`sheet\` chooses one of ${listNames(visible.slice(1))}.`;
    sink.warn(otherSheets);
  }
  const csv = await copies.make(sheetAsCsv(sheet.entry, workbook));
  const input = csv.reporting(context.input.report);
  return { ...context, input, otherSheets, options: { ...options, format: 'csv', delimiter: ',', quotes: 'doubled' } };
}
