// The server's answers, as text for someone at a terminal.
import type { Dataset, Evaluation, Samples, Slate } from '../../client/index.js';
import { printable, shortened, table } from './text.js';

const METADATA_WIDTH = 60;

export function datasetTable(datasets: Dataset[]): string {
  const rows = datasets.map(({ name, status, version, items, dimensions, kernel, method }) => [
    name,
    status,
    version,
    items.toLocaleString('en'),
    dimensions,
    kernel.type,
    method,
  ]);
  const headings = ['name', 'status', 'version', 'items', 'dimensions', 'kernel', 'method'];
  return [table(headings, rows), ...datasets.flatMap(notesOn)].join('\n');
}

export function datasetDetails(dataset: Dataset): string {
  const { kernel, source, pending: _pending, error: _error, warnings: _warnings, ...plain } = dataset;
  const { type, ...options } = kernel;
  const fields = Object.entries({ ...plain, kernel: type, ...options, ...source });
  return [
    table(
      ['field', 'value'],
      fields.map(([name, value]) => [name, String(value)]),
    ),
    ...notesOn(dataset),
  ].join('\n');
}

export function evaluationTable({ slates }: Evaluation): string {
  const rows = slates.map(({ items, logProbability, minDistance, meanDistance }) => [
    shortened(items.map(({ id }) => id).join(' '), METADATA_WIDTH),
    logProbability === null ? 'impossible' : logProbability?.toPrecision(6),
    minDistance?.toPrecision(3),
    meanDistance?.toPrecision(3),
  ]);
  return table(['slate', 'log probability', 'least distance', 'mean distance'], rows);
}

function notesOn({ name, pending, error, warnings }: Dataset): string[] {
  const notes = [...warnings];
  if (pending) notes.push(`Version ${pending.version} is being prepared (${pending.phase}).`);
  if (error) notes.push(`The latest upload failed. ${error.detail}`);
  return notes.map((note) => printable(`${name}: ${note}`));
}

export function slateTables({ samples, method, exact, seed, truncated, filled, plan }: Samples): string {
  const summary = [method, exact ? 'exact' : 'not exact', `seed ${seed}`];
  if (filled) summary.push(`filled with up to ${filled} items`);
  if (truncated) summary.push('fewer items than asked for');
  return [...samples.map(slateTable), ...(plan ? [planTable(plan)] : []), summary.join(', ')].join('\n\n');
}

function planTable({ strategy, seconds, considered }: NonNullable<Samples['plan']>): string {
  const bids = [{ strategy, seconds, reason: 'It ran.' }, ...considered];
  const rows = bids.map((bid) => [bid.strategy, bid.seconds?.toPrecision(2), bid.reason]);
  return table(['strategy', 'seconds', 'note'], rows);
}

function slateTable({ items, logProbability }: Slate): string {
  if (items.length === 0) return '(an empty slate)';
  const rows = items.map(({ id, score, inclusionProbability, stepProbability, metadata }, at) => [
    at + 1,
    id,
    score?.toPrecision(4),
    inclusionProbability?.toPrecision(4),
    stepProbability?.toPrecision(4),
    metadata && shortened(JSON.stringify(metadata), METADATA_WIDTH),
  ]);
  const footer = logProbability === undefined ? '' : `\nlog probability ${logProbability.toPrecision(6)}`;
  return table(['#', 'id', 'score', 'probability', 'step probability', 'metadata'], rows) + footer;
}
