import { DppError } from '../../errors.js';
import type { Field, Kind } from '../fields/field.js';
import { chooseLayout, type Layout, type LayoutContext } from '../fields/layout.js';
import { ambiguousFile, type ReadContext } from '../reader.js';
import { type CellKind, wholeDigits } from './cells.js';
import type { Heading } from './heading.js';
import { type Row, usualWidth } from './sample.js';

const MOST_OTHER_COLUMNS = 10_000;

/** A number that is a label: an integer with a leading zero, or more digits before the mark than a double keeps. */
export const isCode = (cell: string): boolean =>
  /^[-+]?0\d+$/.test(cell) ||
  (/^[-+]?\d{16,}([.,]\d+)?$/.test(cell) && !Number.isSafeInteger(Number.parseInt(cell, 10)));

export interface Columns {
  fields: Field[];
  layout: Layout;
  /** The cells that a row must have. It may have more if they are empty. */
  width: number;
}

export function chooseColumns(
  { names, data }: Heading,
  context: LayoutContext & Pick<ReadContext, 'limits'>,
  shape: 'table' | 'labels' = 'table',
): Columns {
  let width = names?.length ?? usualWidth(data);
  if (width > context.limits.dimensions + MOST_OTHER_COLUMNS) {
    throw new DppError(
      'too_large',
      `The table has ${width} columns, and the limit is ${context.limits.dimensions} dimensions.`,
    );
  }
  while (width > 1 && !names?.[width - 1] && data.every(({ cells }) => !cells[width - 1])) width--;
  const labels = nameColumns(names, width);
  const fields = labels.map((name, position) => ({
    name,
    position,
    kind: columnKind(data, position),
    whole: isWholeColumn(data, position),
  }));
  return { fields, width, layout: names ? chooseLayout(fields, shape, context) : unnamedLayout(fields, data, context) };
}

/** Columns without names are known by their position, except for one blank name, which marks the row labels. */
function nameColumns(names: string[] | undefined, width: number): string[] {
  const blanks = names?.slice(0, width).filter((name) => name === '').length;
  const uses = new Map<string, number>();
  return Array.from({ length: width }, (_, position) => {
    const given = names?.[position];
    const name = given || (given === '' && (position === 0 || blanks === 1) ? '' : String(position));
    const earlier = uses.get(name) ?? 0;
    uses.set(name, earlier + 1);
    return earlier === 0 ? name : `${name} (${earlier + 1})`;
  });
}

/** By the majority, so that one bad cell is reported and does not turn a dimension into metadata. */
function columnKind(data: Row[], position: number): Kind {
  const counts: Record<CellKind, number> = { missing: 0, integer: 0, real: 0, vector: 0, text: 0 };
  for (const { kinds } of data) counts[kinds[position] ?? 'missing']++;
  const numbers = counts.integer + counts.real;
  if (counts.vector > 0 && counts.vector >= Math.max(numbers, counts.text)) return 'vector';
  if (numbers === 0 || numbers < counts.text) return 'other';
  return counts.real > 0 ? 'real' : 'integer';
}

function isWholeColumn(data: Row[], position: number): boolean {
  return data.every(({ cells }) => wholeDigits(cells[position] ?? '') !== undefined);
}

function endsInLabels(fields: Field[]): boolean {
  return fields.length > 1 && fields.findIndex(({ kind }) => kind === 'integer') === fields.length - 1;
}

/** Without a header, numbers are dimensions, and the doubt is whether the first column holds ids. */
function unnamedLayout(fields: Field[], data: Row[], context: LayoutContext): Layout {
  const { options, sink, guessIds } = context;
  const [first, ...others] = fields;
  const labels = data.map(({ cells }) => cells[0]);
  const hasVector = fields.some(({ kind }) => kind === 'vector');
  const hasText = data.some(({ kinds }) => kinds[0] === 'text');
  let { idField, vectorField } = options;

  if (hasVector && first.whole) first.kind = 'other';
  if (idField === undefined && vectorField === undefined && first.kind === 'integer' && others.length > 0) {
    const distinct = !hasText && data.length > 2 && new Set(labels).size === labels.length;
    const standsOut = distinct && others.length > 1 && others.every(({ kind }) => kind !== 'integer');
    if (hasVector || labels.some(isCode)) first.kind = 'other';
    else if (standsOut && labels.every((label, row) => Number(label) === Number(labels[0]) + row)) {
      idField = first.name;
      sink.warn('The first column counts the rows, so it is taken for ids. `vectorField=*` makes it a dimension.');
    } else if (standsOut) {
      throw ambiguousFile(
        'The file has no header, and its first column holds distinct whole numbers beside fractions. Give ' +
          '`idField=0` if they are ids, or `vectorField=*` if they are a dimension.',
      );
    }
  }
  // A column with no value at all is a faulty dimension.
  for (const field of others) {
    if (!hasVector && data.every(({ kinds }) => kinds[field.position] === 'missing')) field.kind = 'real';
  }
  if (vectorField === undefined && !hasVector && data.length > 9 && endsInLabels(others)) {
    sink.warn(
      `Only the last column holds whole numbers. If they are labels, give \`vectorField=0..${others.length - 1}\`.`,
    );
  }
  vectorField ??= hasVector ? undefined : '*';
  const layout = chooseLayout(fields, 'table', { sink, guessIds, options: { ...options, idField, vectorField } });
  const label = layout.metadata[0];
  if (layout.id || !guessIds || label?.kind !== 'other') return layout;
  return { ...layout, id: label, idGuessed: true, metadata: layout.metadata.slice(1) };
}
