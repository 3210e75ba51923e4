import { endsInId, ID_NAMES, isAttribute, isNamed } from '../fields/names.js';
import { isRecord, show } from '../validate.js';

const FEWEST_ITEMS = 3;
const MOST_ITEMS = 500;
/** One word, and not a date. */
const CODE = /^(?!\d{4}-\d\d-\d\d)\S{1,200}$/;

/** Watches the first items of a file without sure ids, for metadata that names each item once. */
export class IdCandidates {
  private items = 0;
  private guessed: string | undefined;
  private readonly values = new Map<string, Set<unknown>>();

  see({ metadata, guessedIdField }: { metadata?: unknown; guessedIdField?: string }): void {
    if (this.items >= MOST_ITEMS) return;
    const fields = isRecord(metadata) ? withNestedIds(metadata) : {};
    if (this.items++ === 0) {
      this.guessed = guessedIdField;
      for (const name of Object.keys(fields))
        if (endsInId(name) || !isAttribute(name)) this.values.set(name, new Set());
    }
    for (const [name, seen] of this.values) {
      const value = fields[name];
      const fits = Number.isInteger(value) || (typeof value === 'string' && CODE.test(value));
      if (!fits || seen.add(value).size < this.items) this.values.delete(name);
    }
  }

  warning(numbered: boolean): string | undefined {
    const names = [...this.values.keys()].filter((name) => name !== this.guessed);
    const other = names.find(endsInId) ?? (numbered || this.guessed === '' ? names[0] : undefined);
    if (other === undefined || this.items < FEWEST_ITEMS || (!numbered && this.guessed === undefined)) return undefined;
    const taken = numbered
      ? 'The items are numbered from 0'
      : `The ids are taken from ${show(this.guessed || '(index)')}`;
    return `${taken}, though ${show(other)} may name them. If it does, give it as \`idField\`.`;
  }
}

/** Adds `doc.id` for `{doc: {id}}`. */
function withNestedIds(metadata: Record<string, unknown>): Record<string, unknown> {
  const nested = Object.entries(metadata).flatMap(([outer, value]) =>
    Object.entries(isRecord(value) ? value : {})
      .filter(([name]) => isNamed(name, ID_NAMES))
      .map(([name, id]) => [`${outer}.${name}`, id]),
  );
  return { ...metadata, ...Object.fromEntries(nested) };
}
