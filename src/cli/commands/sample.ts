import { text } from 'node:stream/consumers';
import type { Command } from 'commander';
import type { SampleRequest } from '../../client/index.js';
import { DEFAULT_LIMITS } from '../../limits.js';
import { kernelFields } from '../../request/schemas/kernel.js';
import { sampleQuery } from '../../request/schemas/sample.js';
import { slateTables } from '../terminal/views.js';
import { UsageError } from '../usage-error.js';
import { openInput } from './input.js';
import { addQueryFlags } from './query-flags.js';
import { connect, forReader, print, type RemoteFlags, remoteCommand } from './remote.js';

type SampleFlags = RemoteFlags &
  Omit<SampleRequest, 'filter' | 'candidates'> & { filter?: string; candidates?: string };

const another = (id: string, earlier: string[] = []): string[] => [...earlier, id];

export function addSample(program: Command): void {
  const command = remoteCommand(program, 'sample', 'Draw slates from a dataset.').argument('<name>', 'The dataset.');
  addQueryFlags(command, sampleQuery(DEFAULT_LIMITS), ['dataset', ...Object.keys(kernelFields(DEFAULT_LIMITS))]);
  command
    .option('--include <id>', 'An item that must be in the slate. Repeat it for more.', another)
    .option('--exclude <id>', 'An item that must not be. Repeat it for more.', another)
    .option('--filter <json>', 'On metadata, such as \'{"price": {"$lt": 20}}\'.')
    .option('--candidates <file>', 'A JSON list of ids or of {id, score} to draw from. "-" is standard input.')
    .action(sample);
}

async function sample(dataset: string, { url, json, filter, candidates, ...fields }: SampleFlags): Promise<void> {
  if ([fields.k, fields.expectedSize, fields.alpha].filter((size) => size !== undefined).length !== 1) {
    throw new UsageError('Give exactly one of -k, --expected-size and --alpha.');
  }
  const client = connect(url);
  const request: SampleRequest = { dataset, withMetadata: forReader(json), ...fields };
  if (filter !== undefined) request.filter = parse(filter, '--filter');
  if (candidates !== undefined)
    request.candidates = parse(await text((await openInput(candidates)).stream), candidates);
  print(await client.sample(request), json, slateTables);
}

/** The server checks the shape. */
function parse<Value>(json: string, source: string): Value {
  try {
    return JSON.parse(json);
  } catch (cause) {
    throw new UsageError(`${source} is not valid JSON: ${(cause as Error).message}.`, { cause });
  }
}
