// The commands that change a dataset's items, and export them.

import { createInterface } from 'node:readline';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { Command } from 'commander';
import { z } from 'zod';
import type { ReadQuery, WriteResult } from '../../client/index.js';
import { readFields } from '../../http/schemas/upload.js';
import { printable } from '../terminal/text.js';
import { UsageError } from '../usage-error.js';
import { openInput, parseFlag, readJson } from './input.js';
import { addQueryFlags } from './query-flags.js';
import { connect, print, type RemoteFlags, remoteCommand, warn } from './remote.js';

function report(result: WriteResult, json: boolean | undefined): void {
  const counts = (['added', 'updated', 'removed', 'missing'] as const).filter((name) => result[name] > 0);
  const done = counts.map((name) => `${result[name]} ${name}`).join(', ') || 'Nothing changed';
  warn(result);
  print(result, json, () => `${done}. Revision ${result.revision} has ${result.items.toLocaleString('en')} items.`);
}

export function addItemCommands(program: Command): void {
  const onDataset = (name: string, description: string): Command =>
    remoteCommand(program, name, description).argument('<name>', 'The dataset.');

  const upsert = onDataset('upsert', 'Add items, or replace those whose id exists.')
    .argument('<file>', 'Items with ids, in any format that the server reads. "-" is standard input.')
    .action(async (name: string, file: string, { url, json, ...query }: RemoteFlags & ReadQuery) => {
      const client = connect(url);
      const { stream, bytes } = await openInput(file);
      report(await client.upsert(name, ReadableStream.from(stream), query, { bytes }), json);
    });
  addQueryFlags(upsert, z.object(readFields), []);

  onDataset('patch', 'Change the quality or metadata of items.')
    .argument('<file>', 'A JSON list of {id, quality?, metadata?}. "-" is standard input.')
    .action(async (name: string, file: string, { url, json }: RemoteFlags) =>
      report(await connect(url).patch(name, await readJson(file)), json),
    );

  onDataset('remove', 'Remove items.')
    .argument('[ids...]', 'Their ids.')
    .option('--filter <json>', 'In place of ids: every item that passes this filter.')
    .action(async (name: string, ids: string[], { url, json, filter }: RemoteFlags & { filter?: string }) => {
      if (ids.length > 0 === (filter !== undefined)) throw new UsageError('Give either ids or --filter.');
      const which = filter === undefined ? { ids } : { filter: parseFlag<Record<string, unknown>>(filter, '--filter') };
      report(await connect(url).remove(name, which), json);
    });

  onDataset('export', 'Print the items as NDJSON, which "upload" reads.').action(
    async (name: string, { url }: RemoteFlags) => {
      const input = Readable.fromWeb(await connect(url).export(name));
      if (process.stdout.isTTY) for await (const line of createInterface(input)) console.log(printable(line));
      else await pipeline(input, process.stdout, { end: false }).catch(unlessReaderLeft);
    },
  );
}

function unlessReaderLeft(error: NodeJS.ErrnoException): void {
  if (error.code !== 'EPIPE') throw error;
}
