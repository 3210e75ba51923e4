import { chooseLayout, describeLayout, type Layout, type LayoutContext } from '../fields/layout.js';
import { MetadataBuilder } from '../fields/metadata.js';
import { isNamed, mentionsVector, QUALITY_NAMES } from '../fields/names.js';
import { lift, statedPaths } from '../fields/nested.js';
import { kindOf, toQuality } from '../fields/values.js';
import type { SourceDescription } from '../options.js';
import { invalidFile } from '../reader.js';
import { isRecord, show } from '../validate.js';
import type { Label } from './label.js';

export function holdsVectorsToo(): Error {
  return invalidFile(
    'Both files hold vectors. A second file gives the ids and metadata of the first, a row for each vector.',
  );
}

/** Turns records without vectors into labels. The first record fixes which field is the id. */
export class RecordLabels {
  private readonly metadata = new MetadataBuilder();
  private first: Layout | undefined;
  private names = '';
  private rest: Layout['metadata'] = [];

  constructor(private readonly context: LayoutContext) {}

  /** A bare value is an id. */
  of(value: unknown): Label {
    if (Array.isArray(value)) throw holdsVectorsToo();
    if (!isRecord(value)) return { id: value };
    const record = lift(value, statedPaths(value, this.context.options));
    const names = Object.keys(record);
    const layout = this.first ?? this.settle(record);
    layout.quality ??= this.qualityIn(record, names);
    const { id, idGuessed, quality } = layout;
    if (this.names !== names.join('\0')) {
      this.names = names.join('\0');
      const fields = names.map((name, position) => ({ name, position, kind: 'other' as const }));
      const dropped = (name: string): boolean => name === quality?.name || (name === id?.name && !idGuessed);
      this.rest = fields.filter(({ name }) => !dropped(name));
    }
    return {
      id: id && record[id.name],
      guessedIdField: idGuessed ? id?.name : undefined,
      quality: quality && toQuality(record[quality.name]),
      metadata: this.metadata.build(this.rest, ({ name }) => record[name]),
    };
  }

  describe(): Partial<SourceDescription> {
    if (this.first) return describeLayout(this.first, this.metadata.names);
    const { idField, qualityField } = this.context.options;
    const stated = idField ?? qualityField;
    if (stated !== undefined) throw invalidFile(`There is no field ${show(stated)} beside the vectors.`);
    return {};
  }

  /** A quality that the first record leaves out, or has as null or in quotes. Text such as "high" is metadata. */
  private qualityIn(record: Record<string, unknown>, names: string[]): Layout['quality'] {
    const name = names.find((each) => typeof toQuality(record[each]) === 'number' && isNamed(each, QUALITY_NAMES));
    if (name === undefined) return undefined;
    this.names = '';
    return { name, position: names.indexOf(name), kind: 'real' };
  }

  private settle(record: Record<string, unknown>): Layout {
    const fields = Object.keys(record).map((name, position) => ({ name, position, kind: kindOf(record[name], name) }));
    if (fields.some(({ name, kind }) => kind === 'vector' && mentionsVector(name))) throw holdsVectorsToo();
    const layout = chooseLayout(fields, 'labels', this.context);
    // Arrays are named in the plural, as `words` or `product_ids`.
    const singular = fields.map((field) => ({ ...field, name: field.name.replace(/s$/, '') }));
    const guess = layout.id ? undefined : chooseLayout(singular, 'labels', { ...this.context, options: {} }).id;
    const id = guess && this.context.guessIds ? fields[guess.position] : undefined;
    this.first = id ? { ...layout, id, idGuessed: true } : layout;
    return this.first;
  }
}
