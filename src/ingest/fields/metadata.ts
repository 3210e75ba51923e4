import { parseLiteral } from '../json/parse.js';
import { isRecord } from '../validate.js';
import type { Field } from './field.js';
import { isNamed, METADATA_NAMES } from './names.js';

const MOST_NAMES = 100;

/** Gathers an item's spare fields into its metadata, and remembers their names. */
export class MetadataBuilder {
  readonly names = new Set<string>();
  private readonly containers = new WeakMap<Field[], Field | undefined>();

  /** The members of a field such as `metadata`, `payload` or Elasticsearch's `_source` join the others, and win over them. */
  build(fields: Field[], valueAt: (field: Field) => unknown): Record<string, unknown> | undefined {
    if (fields.length === 0) return undefined;
    if (!this.containers.has(fields)) {
      this.containers.set(
        fields,
        fields.find(({ name }) => name === '_source') ?? fields.find(({ name }) => isNamed(name, METADATA_NAMES)),
      );
    }
    const container = this.containers.get(fields);
    const entries: [string, unknown][] = [];
    let members: [string, unknown][] = [];
    for (const field of fields) {
      const found = valueAt(field);
      const value = ArrayBuffer.isView(found) ? Array.from(found as Float64Array) : found;
      if (field === container) {
        const parsed = typeof value === 'string' ? parseLiteral(value) : value;
        if (isRecord(parsed)) members = Object.entries(parsed);
        if (isRecord(parsed) || value === null) continue;
      }
      if (value !== undefined) entries.push([field.name || 'index', value]);
    }
    const all = entries.concat(members);
    for (const [name] of all) if (this.names.size < MOST_NAMES) this.names.add(name);
    return all.length > 0 ? Object.fromEntries(all) : undefined;
  }
}
