import { ItemFault, show } from '../validate.js';

/** Far above any limit on dimensions, which is checked later. It bounds what a declared size allocates. */
const LARGEST_SIZE = 2 ** 20;

const PGVECTOR = /^\{([^{}]*)\}\/(\d+)$/;
const SPARK = /^\((\d+), ?\[([^[\]]*)\], ?\[([^[\]]*)\]\)$/;

export const isSparseText = (text: string): boolean => PGVECTOR.test(text) || SPARK.test(text);

export function sparseWithoutSize(): ItemFault {
  return new ItemFault('has a sparse vector that does not state its size. Save the vectors dense.');
}

/** The dense vector with `values` at `indices`, which count from 0. */
export function densify(size: unknown, indices: ArrayLike<unknown>, values: ArrayLike<unknown>): Float64Array {
  if (typeof size !== 'number' || !Number.isInteger(size) || size < 0) throw sparseWithoutSize();
  if (size > LARGEST_SIZE)
    throw new ItemFault(`has a sparse vector of ${size} dimensions, which is too many.`, 'too_large');
  if (indices.length !== values.length) {
    throw new ItemFault(`has a sparse vector with ${indices.length} indices and ${values.length} values.`);
  }
  const dense = new Float64Array(size);
  for (let i = 0; i < indices.length; i++) {
    const [index, value] = [indices[i] as number, values[i]];
    if (!Number.isInteger(index) || dense[index] !== 0 || typeof value !== 'number') {
      throw new ItemFault(
        `has a sparse vector of size ${size} whose entry ${i} (${show(value)}) is out of place or no number.`,
      );
    }
    dense[index] = value;
  }
  return dense;
}

/** pgvector's `{1:0.5,3:2}/5`, which counts from 1, or Spark's `(5,[0,2],[0.5,2.0])`. Undefined for other text. */
export function parseSparseText(text: string): Float64Array | undefined {
  const entries = (list: string): string[] => (list.trim() === '' ? [] : list.split(','));
  const number = (part = ''): number => (part.trim() === '' ? Number.NaN : Number(part));
  const spark = SPARK.exec(text);
  if (spark) return densify(Number(spark[1]), entries(spark[2]).map(number), entries(spark[3]).map(number));
  const pgvector = PGVECTOR.exec(text);
  if (!pgvector) return undefined;
  const pairs = entries(pgvector[1]).map((pair) => pair.split(':'));
  return densify(
    Number(pgvector[2]),
    pairs.map(([index]) => number(index) - 1),
    pairs.map(([, value]) => number(value)),
  );
}
