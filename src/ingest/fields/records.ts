import type { SourceDescription } from '../options.js';
import { invalidFile, type ReadContext } from '../reader.js';
import { looksLikeVector, parseVectorText } from '../text/vector-text.js';
import { ItemFault, isRecord, show } from '../validate.js';
import { type Field, findField, type Kind } from './field.js';
import { chooseLayout, describeLayout, type Layout } from './layout.js';
import { MetadataBuilder } from './metadata.js';
import { isNamed, VECTOR_NAMES } from './names.js';

const BASE64 = /^[A-Za-z0-9+/]{6,}={0,2}$/;

export function kindOf(value: unknown): Kind {
  if (typeof value === 'number') return Number.isInteger(value) ? 'integer' : 'real';
  if (typeof value === 'string') return looksLikeVector(value) ? 'vector' : 'other';
  return Array.isArray(value) && value.some((entry) => typeof entry === 'number') ? 'vector' : 'other';
}

/** Turns parsed records into items. Records may differ in their fields, but the first fixes which is the vector. */
export class Records {
  private readonly metadata = new MetadataBuilder();
  private first: Layout | undefined;
  private names: string[] = [];
  private layout: Layout | undefined;
  private readonly found: Pick<Layout, 'id' | 'quality'> = {};

  constructor(private readonly context: ReadContext) {}

  /** `key` is the id of a record that names none itself. */
  add(record: unknown, line?: number, key?: string): void {
    if (isRecord(record)) {
      const flat = spreadNamedVectors(record);
      const [names, values] = [Object.keys(flat), Object.values(flat)];
      if (!this.layout || names.length !== this.names.length || names.some((name, i) => name !== this.names[i])) {
        const fields = names.map((name, position) => ({ name, position, kind: kindOf(values[position]) }));
        this.use(this.layoutOf(fields, key === undefined));
        this.names = names;
      }
      this.addRow(values, line, key);
    } else if (Array.isArray(record) || (typeof record === 'string' && looksLikeVector(record))) {
      this.context.sink.add({ id: key, vector: () => toVector(record) }, line);
    } else {
      const fault = new ItemFault(`is ${show(record)}, but an item is an object or an array of numbers.`);
      throw this.context.sink.locate(fault, line, key);
    }
  }

  /** Sets the layout of the rows to come. */
  use(layout: Layout): void {
    this.layout = layout;
    this.first ??= layout;
    this.found.id ??= layout.id;
    this.found.quality ??= layout.quality;
  }

  addRow(values: unknown[], line?: number, key?: string): void {
    const { id, idGuessed, vector, quality, metadata } = this.layout as Layout;
    const item = {
      id: id ? values[id.position] : key,
      guessedIdField: idGuessed ? this.first?.id?.name : undefined,
      vector: () =>
        toVector(Array.isArray(vector) ? vector.map((f) => values[f.position]) : vector && values[vector.position]),
      quality: quality && restoreNumber(values[quality.position]),
      metadata: this.metadata.build(metadata, ({ position }) => values[position]),
    };
    this.context.sink.add(item, line);
  }

  describe(): Partial<SourceDescription> {
    const { idField, qualityField } = this.context.options;
    for (const [option, name, field] of [
      ['idField', idField, this.found.id],
      ['qualityField', qualityField, this.found.quality],
    ] as const) {
      if (name !== undefined && !field && this.context.sink.count > 0) {
        throw invalidFile(`No item has the field ${show(name)} that \`${option}\` names.`);
      }
    }
    return this.first ? describeLayout({ ...this.first, ...this.found }, this.metadata.names) : {};
  }

  private layoutOf(fields: Field[], mayGuess: boolean): Layout {
    const { first } = this;
    const { sink, options, guessIds } = this.context;
    const present = (name?: string): string | undefined => name && findField(fields, name)?.name;
    const settled = first?.vector && !Array.isArray(first.vector) ? first.vector.name : undefined;
    const vector = settled && (findField(fields, settled) ?? fields.find(({ name }) => isNamed(name, VECTOR_NAMES)));
    if (settled && !vector) return { id: findField(fields, first?.id?.name ?? 'id'), idGuessed: false, metadata: [] };
    if (vector) vector.kind = 'vector';

    const stated = options.vectorField;
    const qualified = stated && fields.find(({ name }) => name.endsWith(`.${stated}`))?.name;
    const layout = chooseLayout(fields, 'record', {
      sink,
      options: {
        vectorField: vector ? vector.name : (present(stated) ?? qualified ?? stated),
        idField: present(options.idField ?? (first?.idGuessed ? undefined : first?.id?.name)),
        qualityField: present(options.qualityField),
      },
      guessIds: guessIds && mayGuess && options.idField === undefined && (!first || first.idGuessed),
    });
    const guessFails = first?.idGuessed && layout.id?.name !== first.id?.name;
    return guessFails ? { ...layout, id: undefined, idGuessed: true } : layout;
  }
}

/** Qdrant's `vector: {text: [...]}` becomes the field `vector.text`. */
function spreadNamedVectors(record: Record<string, unknown>): Record<string, unknown> {
  const name = ['vector', 'vectors', 'embedding', 'embeddings'].find((candidate) => isRecord(record[candidate]));
  if (name === undefined) return record;
  const { [name]: named, ...others } = record;
  const entries = Object.entries(named as object);
  // A sparse vector's `values` are not a dense vector.
  if (entries.some(([key]) => key === 'indices') || !entries.some(([, value]) => Array.isArray(value))) return record;
  return { ...others, ...Object.fromEntries(entries.map(([key, value]) => [`${name}.${key}`, value])) };
}

function toVector(value: unknown): unknown {
  if (typeof value === 'string') return fromBase64(value) ?? parseVectorText(value);
  if (!Array.isArray(value)) return value;
  return value.every((entry) => typeof entry === 'number') ? value : value.map(restoreNumber);
}

/** Little-endian float32, as OpenAI's API sends it with `encoding_format: "base64"`. */
function fromBase64(text: string): Float32Array | undefined {
  if (text.length % 4 !== 0 || !BASE64.test(text)) return undefined;
  const bytes = Uint8Array.from(Buffer.from(text, 'base64'));
  return bytes.length % 4 === 0 ? new Float32Array(bytes.buffer) : undefined;
}

/** An integer too long for a double arrives as its digits, which only ids and metadata have use for. */
function restoreNumber(value: unknown): unknown {
  return typeof value === 'string' && /^-?\d{16,}$/.test(value) ? Number(value) : value;
}
