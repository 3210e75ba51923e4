// Files of named arrays: one is the vectors, and those with a value for each item are its fields.
import { findField, listNames } from '../fields/field.js';
import { endsInId, ID_NAMES, isNamed, mentionsVector, QUALITY_NAMES, VECTOR_NAMES } from '../fields/names.js';
import { RecordLabels } from '../labels/records.js';
import type { SourceDescription } from '../options.js';
import { ambiguousFile, invalidFile, type ReadContext } from '../reader.js';
import { show } from '../validate.js';

const MOST_FIELDS = 64;

export interface NamedArray {
  name: string;
  shape: number[];
  /** Whether it holds numbers. */
  numeric: boolean;
  /** Its values, one by one. Absent if they are of a type that is not read. */
  values?: () => Iterator<unknown> | Promise<Iterator<unknown>>;
}

export function chooseMatrix<A extends NamedArray>(arrays: A[], vectorField: string | undefined, file: string): A {
  const described = arrays.slice(0, 12).map(({ name, shape }) => `${show(name)} (${shape.join(', ')})`);
  const holds = `The ${file} holds ${described.join(', ') || 'no array'}`;
  const matrices = arrays.filter(({ shape, numeric }) => shape.length === 2 && numeric);
  if (vectorField !== undefined) {
    const stated = findField(matrices, vectorField);
    if (stated) return stated;
    throw invalidFile(`${holds}, and \`vectorField\` must name an array of numbers of the shape (items, dimensions).`);
  }
  if (matrices.length === 0) throw invalidFile(`${holds}, but no array of numbers of the shape (items, dimensions).`);
  const usual = matrices.filter(({ name }) => isNamed(name, [...VECTOR_NAMES, 'x']));
  const best = [usual, matrices.filter(({ name }) => mentionsVector(name)), matrices].find(
    ({ length }) => length > 0,
  ) as A[];
  if (best.length === 1) return best[0];
  throw ambiguousFile(`The arrays ${listNames(best)} may each be the vectors. Choose one with \`vectorField\`.`);
}

/** Reads `vectors` by `read`, with ids and metadata from the arrays beside it. */
export async function readWithFields(
  arrays: NamedArray[],
  vectors: NamedArray,
  context: ReadContext,
  read: () => void,
): Promise<Partial<SourceDescription>> {
  const { sink, options } = context;
  const [count] = vectors.shape;
  const others = arrays.filter((array) => array !== vectors);
  const fits = ({ shape }: NamedArray): boolean => shape[0] === count && shape.slice(1).every((size) => size === 1);
  for (const array of others) {
    const { name, shape, values } = array;
    const singular = name.replace(/s$/, '');
    const needed =
      isNamed(name, [...ID_NAMES, ...QUALITY_NAMES]) || name === options.idField || name === options.qualityField;
    if (!needed && !(endsInId(singular) && shape.length === 1)) continue;
    if (!values) {
      throw invalidFile(
        `${show(name)} holds pickled objects, which are never evaluated, or another type that is not read. Save it with .astype(str).`,
      );
    }
    if (needed && !fits(array))
      throw invalidFile(`${show(name)} has the shape (${shape.join(', ')}), but there are ${count} vectors.`);
  }
  const fields = others.filter((array) => fits(array) && array.values).slice(0, MOST_FIELDS);
  const unused = others.filter((array) => !fields.includes(array) && array.shape.length > 0);
  const misfit = unused.find(({ shape }) => shape.length === 1 && ![1, count, vectors.shape[1]].includes(shape[0]));
  if (misfit && options.vectorField === undefined) {
    throw invalidFile(
      `${show(misfit.name)} has ${misfit.shape[0]} entries, but ${show(vectors.name)} has ${count} vectors. If it is not ` +
        'about them, name the vectors with `vectorField`.',
    );
  }
  if (unused.length > 0) sink.warn(`The arrays ${listNames(unused)} are not stored.`);

  const labels = new RecordLabels(context);
  const columns: Iterator<unknown>[] = [];
  for (const { values } of fields) if (values) columns.push(await values());
  const nextLabel = () => labels.of(Object.fromEntries(fields.map(({ name }, i) => [name, columns[i].next().value])));
  await sink.withLabels(fields.length > 0 ? nextLabel : undefined, read);
  return { ...labels.describe(), vectorField: vectors.name };
}
