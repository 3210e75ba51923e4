// The server's answers, as text for someone at a terminal.
import type { Dataset, Samples, Slate } from '../../client/index.js';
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

function notesOn({ name, pending, error, warnings }: Dataset): string[] {
  const notes = [...warnings];
  if (pending) notes.push(`Version ${pending.version} is being prepared (${pending.phase}).`);
  if (error) notes.push(`The latest upload failed. ${error.detail}`);
  return notes.map((note) => printable(`${name}: ${note}`));
}

export function slateTables({ samples, method, exact, seed, truncated, plan }: Samples): string {
  const summary = [method, exact ? 'exact' : 'not exact', `seed ${seed}`];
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
  const rows = items.map(({ id, inclusionProbability, metadata }, at) => [
    at + 1,
    id,
    inclusionProbability?.toPrecision(4),
    metadata && shortened(JSON.stringify(metadata), METADATA_WIDTH),
  ]);
  const footer = logProbability === undefined ? '' : `\nlog probability ${logProbability.toPrecision(6)}`;
  return table(['#', 'id', 'probability', 'metadata'], rows) + footer;
}
