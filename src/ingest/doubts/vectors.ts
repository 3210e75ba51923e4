// The vector is chosen by names and types. These checks look at the values, for signs that the choice was wrong.
import { isAttribute, mentionsVector, plain } from '../fields/names.js';
import { fromBase64 } from '../text/base64.js';
import { isRecord, show } from '../validate.js';

export interface SampledItem {
  vector: number[];
  metadata?: unknown;
}

type Leaf = [path: string, value: unknown];

const FEWEST_ITEMS = 5;
const FEWEST_RIVAL_COLUMNS = 4;

const isFraction = (value: unknown): boolean => Number.isFinite(value) && !Number.isInteger(value);

/** `field` is where the vectors were found, if the file has fields. */
export function doubtVectors(items: SampledItem[], field: string | undefined): string | undefined {
  if (beginsWithIds(items.map(({ vector }) => vector))) {
    return (
      'The first dimension holds whole numbers beside fractions, and may be ids or metadata. If so, leave it out of ' +
      'the vectors; in a table, with `vectorField`.'
    );
  }
  if (field === undefined || /(embedding|vector|vec|emb)s?$/.test(plain(field))) return undefined;
  for (const item of items) {
    const doubt = doubtField(item, field);
    if (doubt) return `The vectors are taken from ${show(field)}, ${doubt}`;
  }
  return undefined;
}

/** As `numpy.column_stack([ids, X])` gives. */
function beginsWithIds(vectors: number[][]): boolean {
  const firsts = vectors.map(([first]) => first);
  const varied = 2 * new Set(firsts).size > firsts.length;
  if (firsts.length < FEWEST_ITEMS || !varied || firsts.some(isFraction)) return false;
  const fractional = vectors[0].filter((_, dimension) => vectors.some((vector) => isFraction(vector[dimension])));
  return fractional.length > 1 && 2 * fractional.length >= vectors[0].length;
}

function doubtField({ vector, metadata }: SampledItem, field: string): string | undefined {
  const leaves = isRecord(metadata) ? [...leavesOf(metadata, '')] : [];
  const whole = !vector.some(isFraction);
  const rival = leaves.find((leaf) => realLength(leaf) > (whole ? 2 : vector.length));
  if (rival) return `though ${show(rival[0])} may hold them. \`vectorField\` chooses.`;
  if (/,|\.\./.test(field)) return undefined;

  const columns = leaves.filter(([path, value]) => isFraction(value) && !path.includes('.') && !isAttribute(path));
  if (columns.length >= FEWEST_RIVAL_COLUMNS && columns.length > vector.length) {
    return `though fields such as ${show(columns[0][0])} may be their dimensions. \`vectorField\` chooses.`;
  }
  if (field.endsWith('.data') && leaves.some(([, value]) => value === 'Buffer')) {
    return "with a dimension for each byte of Node's Buffer. If the bytes encode floats, save those as an array.";
  }
  const indices = /(values|weights)$/.test(field) && leaves.find(([, value]) => areIndices(value, vector.length));
  return indices
    ? `as dense. If ${show(indices[0])} holds their indices, they are sparse: save them dense.`
    : undefined;
}

/** The values inside nested objects, by their dotted paths. A list of objects is represented by its first. */
function* leavesOf(record: Record<string, unknown>, prefix: string): Generator<Leaf> {
  for (const [name, value] of Object.entries(record)) {
    const inner = Array.isArray(value) ? value[0] : value;
    if (isRecord(inner)) yield* leavesOf(inner, `${prefix}${name}.`);
    else yield [prefix + name, value];
  }
}

/** The length of a list with fractions in it, or of floats in base64. Otherwise 0. */
function realLength([path, value]: Leaf): number {
  if (typeof value === 'string') return (mentionsVector(path) && fromBase64(value)?.length) || 0;
  return Array.isArray(value) && value.some(isFraction) ? value.length : 0;
}

function areIndices(value: unknown, length: number): boolean {
  if (!Array.isArray(value) || value.length !== length || length < 3) return false;
  return value.every((index, i) => Number.isInteger(index) && index > (value[i - 1] ?? -1));
}
