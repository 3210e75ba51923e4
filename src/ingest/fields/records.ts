import type { SourceDescription } from '../options.js';
import { invalidFile, type ReadContext } from '../reader.js';
import { looksLikeVector } from '../text/vector-text.js';
import { ItemFault, isRecord, show } from '../validate.js';
import { type Field, findField } from './field.js';
import { chooseLayout, describeLayout, type Layout } from './layout.js';
import { MetadataBuilder } from './metadata.js';
import { isNamed, VECTOR_NAMES } from './names.js';
import { lift, nestedVectors, type Path, spreadNamedVectors, statedPaths } from './nested.js';
import { kindIgnoringQuotes, kindOf, toQuality, toVector } from './values.js';

/** Turns parsed records into items. Records may differ in their fields, but the first fixes which is the vector. */
export class Records {
  private readonly metadata = new MetadataBuilder();
  private first: Layout | undefined;
  private names: string[] = [];
  private layout: Layout | undefined;
  private vectorPaths: Path[] | undefined;
  private readonly hasDottedOption: boolean;
  private readonly found: Pick<Layout, 'id' | 'quality'> = {};

  constructor(private readonly context: ReadContext) {
    const { idField, vectorField, qualityField } = context.options;
    this.hasDottedOption = `${idField}${vectorField}${qualityField}`.includes('.');
  }

  /** `key` is the id of a record that names none itself. */
  add(record: unknown, line?: number, key?: string): void {
    if (isRecord(record)) {
      const flat = this.flatten(record);
      const [names, values] = [Object.keys(flat), Object.values(flat)];
      if (!this.layout || names.length !== this.names.length || names.some((name, i) => name !== this.names[i])) {
        const layoutBy = (kind: typeof kindIgnoringQuotes): Layout =>
          this.layoutOf(
            names.map((name, position) => {
              const value = values[position];
              return { name, position, kind: kind(value, name) };
            }),
            key === undefined,
          );
        const layout = layoutBy(kindOf);
        this.use(layout.vector ? layout : layoutBy(kindIgnoringQuotes));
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

  /** Brings the nested fields that are needed to the top. */
  flatten(record: Record<string, unknown>): Record<string, unknown> {
    const { options } = this.context;
    const flat = spreadNamedVectors(this.hasDottedOption ? lift(record, statedPaths(record, options)) : record);
    if (!this.vectorPaths) {
      const stated = options.vectorField;
      const isStated = (path: Path): boolean => stated === undefined || path.includes(stated);
      this.vectorPaths = stated !== undefined && stated in flat ? [] : nestedVectors(flat).filter(isStated);
    }
    return lift(flat, this.vectorPaths);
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
      quality: quality && toQuality(values[quality.position]),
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
    const qualified =
      stated && fields.find(({ name }) => name.endsWith(`.${stated}`) || name === `${stated}.values`)?.name;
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
