import { getMaxDefinitionLevel, getMaxRepetitionLevel } from 'hyparquet/src/schema.js';
import { readVarInt } from 'hyparquet/src/thrift.js';
import type { ColumnDecoder, PageHeader } from 'hyparquet/src/types.js';

/**
 * Checks the run-length encoded parts of an uncompressed data page. hyparquet believes a run's length, so five damaged
 * bytes could make it fill the heap.
 */
export function checkRuns(page: Uint8Array, header: PageHeader, { schemaPath, type }: ColumnDecoder): void {
  const v2 = header.data_page_header_v2;
  const data = header.type === 'DATA_PAGE' ? header.data_page_header : v2;
  if (!data) return;
  const reader = { view: new DataView(page.buffer, page.byteOffset, page.byteLength), offset: 0 };

  function check(bitWidth: number, bytes?: number): void {
    const length = bytes ?? reader.view.getUint32(reader.offset, true);
    if (bytes === undefined) reader.offset += 4;
    const end = reader.offset + length;
    for (let seen = 0; seen < (data?.num_values ?? 0) && reader.offset < end; ) {
      const run = readVarInt(reader) >>> 0;
      const count = (run >>> 1) * (run & 1 ? 8 : 1);
      // Writers pad the last packed run.
      if (count > (data?.num_values ?? 0) + 2 ** 12) throw new Error('a run is longer than its page');
      seen += count;
      reader.offset += run & 1 ? (count / 8) * bitWidth : (bitWidth + 7) >> 3;
    }
    reader.offset = end;
  }

  const levels = [getMaxRepetitionLevel(schemaPath), getMaxDefinitionLevel(schemaPath)];
  const lengths = data === v2 ? [v2.repetition_levels_byte_length, v2.definition_levels_byte_length] : [];
  levels.forEach((level, i) => {
    if (level > 0) check(32 - Math.clz32(level), lengths[i]);
    // Some writers store levels that a flat column has no need of.
    else reader.offset += lengths[i] ?? 0;
  });
  if (!/RLE|DICTIONARY/.test(data.encoding) || reader.offset >= page.length) return;
  if (type === 'BOOLEAN') check(1);
  else check(page[reader.offset++], page.length - reader.offset);
}
