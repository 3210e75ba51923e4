import type { OnDisk } from '../../dpp/state/bulk.js';

const ARRAY_TYPES = {
  Float64Array,
  Float32Array,
  Int32Array,
  Uint32Array,
  Int16Array,
  Uint16Array,
  Int8Array,
  Uint8Array,
};
type ArrayType = keyof typeof ARRAY_TYPES;

/** A value as JSON. Every container is tagged, so no field name of the value can be mistaken for a tag. */
export type Tree =
  | null
  | boolean
  | number
  | string
  | { undefined: true }
  | { number: string }
  | { list: Tree[] }
  | { fields: [string, Tree][] }
  | { type: ArrayType; section: number; bulk?: true };

export type Section = ArrayBufferView | OnDisk;

/** A section as it is read back: in memory, or left in its file. */
export type Placed = SharedArrayBuffer | Omit<OnDisk, 'type'>;

const typeOf = (value: unknown): string => Object.prototype.toString.call(value).slice('[object '.length, -1);

/** The array of a `Bulk`, wherever it is. */
export function bulkOf(value: object): Section | undefined {
  const { bulk } = value as { bulk?: Section };
  return typeof bulk === 'object' && bulk !== null && Object.keys(value).length === 1 ? bulk : undefined;
}

/** Moves each typed array to `sections`, once however often it is referred to. */
export function toTree(value: unknown, sections: Section[]): Tree {
  if (value === undefined) return { undefined: true };
  if (value === null || typeof value === 'boolean' || typeof value === 'string') return value;
  if (typeof value === 'number') {
    if (Object.is(value, -0)) return { number: '-0' };
    return Number.isFinite(value) ? value : { number: String(value) };
  }
  if (Array.isArray(value)) return { list: Array.from(value, (member) => toTree(member, sections)) };
  const type = typeOf(value);
  if (ArrayBuffer.isView(value) && type in ARRAY_TYPES) {
    if (!sections.includes(value)) sections.push(value);
    return { type: type as ArrayType, section: sections.indexOf(value) };
  }
  if (type !== 'Object') throw new TypeError(`A state holds plain data and typed arrays, not a ${type}.`);
  const bulk = bulkOf(value);
  if (bulk) {
    const held = ArrayBuffer.isView(bulk) ? (typeOf(bulk) as ArrayType) : bulk.type;
    return { type: held, section: sections.push(bulk) - 1, bulk: true };
  }
  return { fields: Object.entries(value).map(([key, member]) => [key, toTree(member, sections)]) };
}

export function fromTree(tree: Tree, sections: Placed[]): unknown {
  if (tree === null || typeof tree !== 'object') return tree;
  if ('undefined' in tree) return undefined;
  if ('number' in tree) return Number(tree.number);
  if ('list' in tree) return tree.list.map((member) => fromTree(member, sections));
  if ('fields' in tree) return Object.fromEntries(tree.fields.map(([key, field]) => [key, fromTree(field, sections)]));
  const View: new (buffer: SharedArrayBuffer) => ArrayBufferView = ARRAY_TYPES[tree.type];
  const section = sections[tree.section];
  const array = section instanceof SharedArrayBuffer ? new View(section) : { ...section, type: tree.type };
  return tree.bulk ? { bulk: array } : array;
}

/** The numbers of the sections that may be left on disk. */
export function bulkSections(tree: Tree): number[] {
  if (tree === null || typeof tree !== 'object') return [];
  if ('list' in tree) return tree.list.flatMap(bulkSections);
  if ('fields' in tree) return tree.fields.flatMap(([, field]) => bulkSections(field));
  return 'bulk' in tree ? [tree.section] : [];
}
