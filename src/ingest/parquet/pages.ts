import { crc32 } from 'node:zlib';
import { parquetHeader, readPage } from 'hyparquet/src/column.js';
import { convert } from 'hyparquet/src/convert.js';
import { decompressPage } from 'hyparquet/src/datapage.js';
import { getMaxRepetitionLevel } from 'hyparquet/src/schema.js';
import type { ColumnDecoder, ColumnMetaData, DecodedArray, PageHeader } from 'hyparquet/src/types.js';
import { DppError } from '../../errors.js';
import type { Input } from '../input.js';
import { invalidFile } from '../reader.js';
import { show } from '../validate.js';
import { COMPRESSORS, decoding } from './library.js';
import { checkRuns } from './runs.js';

const LARGEST_PAGE_BYTES = 2 ** 28;
const LARGEST_PAGE_VALUES = 2 ** 25;
const HEADER_BYTES = [2 ** 12, 2 ** 20];

/**
 * Gives the rows of one leaf column of a row group, a page at a time. hyparquet's own entry points decode a whole
 * group, and pandas puts a million rows in one.
 */
export class PageReader {
  private readonly part: string;
  private readonly repeated: boolean;
  private readonly end: number;
  private position: number;
  private dictionary: DecodedArray | undefined;
  private rows: unknown[] = [];
  private taken = 0;
  private unfinishedValues = 0;

  constructor(
    private readonly input: Input,
    chunk: ColumnMetaData,
    private readonly decoder: ColumnDecoder,
  ) {
    this.part = `the column ${show(decoder.pathInSchema[0])}`;
    this.repeated = getMaxRepetitionLevel(decoder.schemaPath) > 0;
    this.position = Number(chunk.dictionary_page_offset || chunk.data_page_offset);
    this.end = this.position + Number(chunk.total_compressed_size);
    if (!(this.position >= 0 && this.end <= input.size))
      throw invalidFile(`The Parquet file is cut off in ${this.part}.`);
  }

  /** How many rows can be taken, after reading on if none could. */
  available(): number {
    // The last list of a page may go on in the next.
    const ready = (): number => this.rows.length - this.taken - Number(this.repeated && this.position < this.end);
    while (ready() <= 0 && this.position < this.end) this.readNextPage();
    if (ready() <= 0) throw invalidFile(`The Parquet file is damaged: ${this.part} has too few rows.`);
    return ready();
  }

  take(count: number): unknown[] {
    this.taken += count;
    return this.rows.slice(this.taken - count, this.taken);
  }

  private readNextPage(): void {
    const header = this.readHeader();
    const { num_values: values = 0 } =
      header.data_page_header ?? header.data_page_header_v2 ?? header.dictionary_page_header ?? {};
    const sizes = [header.compressed_page_size, header.uncompressed_page_size];
    if (
      ![...sizes, values].every((size) => Number.isInteger(size) && size >= 0) ||
      this.position + sizes[0] > this.end
    ) {
      throw invalidFile(`The Parquet file is damaged in a page header of ${this.part}.`);
    }
    if (Math.max(...sizes) > LARGEST_PAGE_BYTES || values + this.unfinishedValues > LARGEST_PAGE_VALUES) {
      throw new DppError(
        'too_large',
        `A Parquet page of ${this.part} is too large. Save with a smaller row_group_size.`,
      );
    }
    const stored = this.input.bytes(this.position, sizes[0]);
    this.position += sizes[0];
    const kept = this.rows.slice(this.taken);
    const before = kept.length;
    this.rows = decoding(this.part, () => this.decode(new Uint8Array(stored.buffer), header, kept));
    this.taken = 0;
    this.unfinishedValues = this.rows.length === before && before > 0 ? this.unfinishedValues + values : 0;
  }

  /** A header does not state its own length, and statistics can make it long. */
  private readHeader(attempt = 0): PageHeader {
    const bytes = this.input.peek(this.position, HEADER_BYTES[attempt]);
    const reader = { view: new DataView(bytes.buffer), offset: 0 };
    try {
      const header = decoding(this.part, () => parquetHeader(reader));
      this.position += reader.offset;
      return header;
    } catch (error) {
      if (attempt + 1 === HEADER_BYTES.length) throw error;
      return this.readHeader(attempt + 1);
    }
  }

  private decode(stored: Uint8Array, header: PageHeader, rows: unknown[]): unknown[] {
    if (header.crc !== undefined && crc32(stored) !== header.crc >>> 0) throw new Error('a page fails its checksum');
    const page = this.decompress(stored, header);
    checkRuns(page, header, this.decoder);
    const reader = { view: new DataView(page.buffer, page.byteOffset, page.byteLength), offset: 0 };
    const plain: ColumnDecoder = { ...this.decoder, codec: 'UNCOMPRESSED' };
    const { data = [] } = readPage(
      reader,
      { ...header, compressed_page_size: page.length },
      plain,
      this.dictionary,
      rows,
      0,
    );
    if (header.type !== 'DICTIONARY_PAGE') return data === rows ? rows : Array.from(data as ArrayLike<unknown>);
    this.dictionary = convert(data, this.decoder);
    return rows;
  }

  private decompress(
    stored: Uint8Array,
    { data_page_header_v2: v2, uncompressed_page_size: size }: PageHeader,
  ): Uint8Array {
    const { codec } = this.decoder;
    if (!v2) return decompressPage(stored, size, codec, COMPRESSORS);
    // Version 2 leaves the levels uncompressed, in front.
    const levels = v2.repetition_levels_byte_length + v2.definition_levels_byte_length;
    if (!v2.is_compressed || levels === size) return stored;
    const page = new Uint8Array(size);
    page.set(stored.subarray(0, levels));
    page.set(decompressPage(stored.subarray(levels), page.subarray(levels).length, codec, COMPRESSORS), levels);
    return page;
  }
}
