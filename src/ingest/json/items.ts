import type { SourceDescription } from '../options.js';
import { invalidFile, largestRecord, type ReadContext } from '../reader.js';
import type { RawItem } from '../sink.js';
import { ItemFault, isRecord, show } from '../validate.js';
import { TextWindow } from '../window.js';
import { JsonCursor } from './cursor.js';
import { parseKeepingDigits } from './parse.js';

const BYTE_ORDER_MARK = Buffer.from('\ufeff');
const MOST_FIELDS_LISTED = 100;

export function openJson({ input, limits }: ReadContext): JsonCursor {
  const start = input.peek(0, 3).equals(BYTE_ORDER_MARK) ? 3 : 0;
  return new JsonCursor(new TextWindow(input, largestRecord(limits), start), limits.nesting + 2);
}

/** Turns JSON values into items, and remembers which fields it met. */
export class JsonItems {
  private readonly found: Omit<SourceDescription, 'format'> = {};
  private readonly metadataFields = new Set<string>();

  constructor(private readonly context: ReadContext) {}

  /** Reads the item at the cursor. */
  read(cursor: JsonCursor): void {
    const { sink } = this.context;
    cursor.peek();
    const { line } = cursor;
    try {
      sink.add(this.toItem(cursor.value(parseKeepingDigits)), line);
    } catch (error) {
      throw sink.locate(error, line);
    }
  }

  describe(format: 'json' | 'ndjson'): SourceDescription {
    for (const option of ['idField', 'qualityField'] as const) {
      const name = this.context.options[option];
      if (name !== undefined && this.found[option] === undefined) {
        throw invalidFile(`No item has the field ${show(name)} that \`${option}\` names.`);
      }
    }
    return { format, encoding: 'utf-8', ...this.found, metadataFields: [...this.metadataFields] };
  }

  private toItem(value: unknown): RawItem {
    if (Array.isArray(value)) return { vector: value };
    if (!isRecord(value)) throw new ItemFault(`is ${show(value)}, but an item is an object or an array of numbers.`);
    const { idField = 'id', vectorField = 'vector', qualityField = 'quality' } = this.context.options;
    const { [idField]: id, [vectorField]: vector, [qualityField]: quality, metadata, ...others } = value;
    if (id !== undefined) this.found.idField = idField;
    if (quality !== undefined) this.found.qualityField = qualityField;
    this.found.vectorField = vectorField;

    const merged =
      Object.keys(others).length === 0 ? metadata : { ...others, ...(isRecord(metadata) ? metadata : { metadata }) };
    if (isRecord(merged) && this.metadataFields.size < MOST_FIELDS_LISTED) {
      for (const name of Object.keys(merged)) if (merged[name] !== undefined) this.metadataFields.add(name);
    }
    return { id, vector, quality: asNumber(quality), metadata: merged };
  }
}

/** Parsing turned a very long integer into its digits, which a quality has no use for. */
function asNumber(quality: unknown): unknown {
  return typeof quality === 'string' && /^\d{16,}$/.test(quality) ? Number(quality) : quality;
}
