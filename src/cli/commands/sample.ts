import type { Command } from 'commander';
import type { Problem, SampleRequest } from '../../client/index.js';
import { DppError } from '../../errors.js';
import { DEFAULT_LIMITS } from '../../limits.js';
import { kernelFields } from '../../request/schemas/kernel.js';
import { sampleBody, sampleQuery } from '../../request/schemas/sample.js';
import { printable } from '../terminal/text.js';
import { evaluationTable, slateTables } from '../terminal/views.js';
import { UsageError } from '../usage-error.js';
import { another, parseFlag, readJson } from './input.js';
import { addQueryFlags } from './query-flags.js';
import { connect, forReader, print, type RemoteFlags, remoteCommand, warn } from './remote.js';

type Written = 'filter' | 'rules' | 'candidates' | 'query';
type RequestFlags = RemoteFlags & Omit<SampleRequest, Written> & Partial<Record<Written, string>>;

function withRequestFlags(command: Command, except: string[] = []): Command {
  addQueryFlags(command, sampleQuery(DEFAULT_LIMITS), [
    'dataset',
    ...Object.keys(kernelFields(DEFAULT_LIMITS)),
    ...except,
  ]);
  addQueryFlags(command, sampleBody(DEFAULT_LIMITS).pick(SCORING), []);
  return command
    .option('--query <file>', 'A JSON list of numbers that scores the items. "-" is standard input.')
    .option('--like <id>', 'An item that stands for the query. Repeat it for more.', another)
    .option('--unlike <id>', 'An item that was just seen, and repels. Repeat it for more.', another)
    .option('--include <id>', 'An item that must be in the slate. Repeat it for more.', another)
    .option('--exclude <id>', 'An item that must not be. Repeat it for more.', another)
    .option('--filter <json>', 'On metadata, such as \'{"price": {"$lt": 20}}\'.')
    .option('--rules <json>', 'That every slate obeys, such as \'{"maxPer": {"genre": 2}}\'.')
    .option('--candidates <file>', 'A JSON list of ids or of {id, score} to draw from. "-" is standard input.');
}

const SCORING = {
  metric: true,
  pool: true,
  minScore: true,
  scoreScale: true,
  withScores: true,
  unknown: true,
} as const;

async function requestOf(dataset: string, flags: RequestFlags): Promise<SampleRequest> {
  const { url: _url, json, filter, rules, candidates, query, ...fields } = flags;
  if ([fields.k, fields.expectedSize, fields.alpha].filter((size) => size !== undefined).length !== 1) {
    throw new UsageError('Give exactly one of -k, --expected-size and --alpha.');
  }
  const request: SampleRequest = { dataset, withMetadata: forReader(json), ...fields };
  if (filter !== undefined) request.filter = parseFlag(filter, '--filter');
  if (rules !== undefined) request.rules = parseFlag(rules, '--rules');
  if (candidates !== undefined) request.candidates = await readJson(candidates);
  if (query !== undefined) request.query = await readJson(query);
  return request;
}

export function addSample(program: Command): void {
  withRequestFlags(remoteCommand(program, 'sample', 'Draw slates from a dataset.'))
    .argument('<name>', 'The dataset.')
    .action(async (name: string, flags: RequestFlags) => {
      const samples = await connect(flags.url).sample(await requestOf(name, flags));
      warn(samples);
      print(samples, flags.json, slateTables);
    });
}

export function addEvaluate(program: Command): void {
  const command = remoteCommand(
    program,
    'evaluate',
    'Say how likely a request is to give some slates, and how varied they are.',
  );
  withRequestFlags(command, ['count', 'seed', 'explain'])
    .argument('<name>', 'The dataset.')
    .argument('<slates>', 'A JSON file with a list of lists of ids. "-" is standard input.')
    .action(async (name: string, file: string, flags: RequestFlags) => {
      const request = { ...(await requestOf(name, flags)), slates: await readJson<string[][]>(file) };
      const evaluation = await connect(flags.url).evaluate(request);
      warn(evaluation);
      print(evaluation, flags.json, evaluationTable);
    });
}

export function addBatch(program: Command): void {
  remoteCommand(program, 'batch', 'Answer many requests at once. It exits with 1 if any is refused.')
    .argument('<file>', 'A JSON list of /sample bodies, or {requests}. "-" is standard input.')
    .action(async (file: string, { url, json }: RemoteFlags) => {
      const given = await readJson<SampleRequest[] & { requests?: SampleRequest[] }>(file);
      const answers = await connect(url).sampleBatch(given?.requests ?? given);
      const detailsOf = ({ code, message, extras }: DppError): Partial<Problem> => ({
        code,
        detail: message,
        ...extras,
      });
      const results = answers.map((answer) => (answer instanceof DppError ? detailsOf(answer) : answer));
      const texts = (): string[] =>
        answers.map((answer) => (answer instanceof DppError ? printable(answer.message) : slateTables(answer)));
      print({ results }, json, () => texts().join('\n\n'));
      if (answers.some((answer) => answer instanceof DppError)) process.exitCode = 1;
    });
}
