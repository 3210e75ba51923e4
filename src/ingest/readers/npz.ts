import type { ArchiveContext } from '../containers/archive.js';
import { withoutLitter } from '../containers/parts.js';
import type { ZipEntry } from '../containers/zip.js';
import type { Copies } from '../copies.js';
import { peekable } from '../input.js';
import { columnType, columnValues } from '../matrix/column.js';
import { chooseMatrix, type NamedArray, readWithFields } from '../matrix/named.js';
import { LARGEST_HEADER, readNpyHeader } from '../matrix/npy-header.js';
import type { SourceDescription } from '../options.js';
import { invalidFile } from '../reader.js';
import { readArray } from './npy.js';

/** The arrays of numpy.savez or savez_compressed. */
export async function readNpz(context: ArchiveContext): Promise<SourceDescription> {
  const { copies, sink, options } = context;
  const arrays: (NamedArray & { entry: ZipEntry })[] = [];
  for (const entry of withoutLitter(context.entries)) arrays.push({ ...(await describe(entry, copies)), entry });
  if (['indptr', 'indices', 'data'].every((part) => arrays.some(({ name }) => name === part))) {
    throw invalidFile('The .npz file holds a sparse matrix. Save it dense: numpy.save(path, matrix.toarray()).');
  }
  const vectors = chooseMatrix(arrays, options.vectorField, '.npz file');
  sink.expect(vectors.shape[0], vectors.shape[1]);
  // savez(path, X, ids) names its arrays by their position.
  const texts = arrays.filter(({ name, numeric, shape }) => /^arr_\d+$/.test(name) && !numeric && shape.length === 1);
  const idField =
    options.idField ?? (texts.length === 1 && arrays.length === 2 && context.guessIds ? texts[0].name : undefined);
  const input = (await vectors.entry.open(copies)).reporting(context.input.report);
  const fields = await readWithFields(arrays, vectors, { ...context, options: { ...options, idField } }, () =>
    readArray(input, sink),
  );
  return { format: 'npz', ...fields };
}

async function describe(entry: ZipEntry, copies: Copies): Promise<NamedArray> {
  const name = entry.name.replace(/^.*\/|\.npy$/g, '');
  let head = Buffer.alloc(0);
  for await (const block of entry.blocks()) {
    head = Buffer.concat([head, block]);
    if (head.length > LARGEST_HEADER + 12) break;
  }
  const { descr, shape, dataStart } = readNpyHeader(peekable(head));
  const type = columnType(descr);
  const values = type && (async () => columnValues((await entry.open(copies)).slice(dataStart), type, shape[0], name));
  return { name, shape, numeric: /^.?[fiub]\d/.test(descr), values };
}
