// What the commands that call a running server have in common.

import type { Command } from 'commander';
import { DppClient } from '../../client/index.js';
import { printable } from '../terminal/text.js';
import { UsageError } from '../usage-error.js';

export interface RemoteFlags {
  url?: string;
  json?: boolean;
}

/** The key has no flag, since other users of the machine can read a command line. */
export function remoteCommand(program: Command, name: string, description: string): Command {
  return program
    .command(name)
    .description(description)
    .option('--url <url>', 'The server. By default DPP_URL, or this machine on PORT (8080).')
    .option('--json', 'Print JSON on a terminal too.')
    .addHelpText('after', '\nIf the server wants a key, set DPP_API_KEY or DPP_READ_KEY.');
}

export function connect(url: string | undefined, env: NodeJS.ProcessEnv = process.env): DppClient {
  try {
    return new DppClient({
      url: url ?? (env.DPP_URL || `http://127.0.0.1:${env.PORT?.trim() || 8080}`),
      retries: 2,
      key: (env.DPP_API_KEY || env.DPP_READ_KEY)?.trim(),
    });
  } catch (cause) {
    throw new UsageError((cause as Error).message, { cause });
  }
}

export const forReader = (json: boolean | undefined): boolean => process.stdout.isTTY && !json;

/** Prints text for someone at a terminal, and JSON for a program. */
export function print<Result>(result: Result, json: boolean | undefined, asText: (result: Result) => string): void {
  // JSON leaves some control characters raw, and spelling them out keeps it the same JSON.
  console.log(forReader(json) ? asText(result) : printable(JSON.stringify(result)));
}

export function warn({ warnings = [], skipped = [] }: { warnings?: string[]; skipped?: string[] }): void {
  const unknown = skipped.length > 0 ? [`These ids were skipped, as no item has them: ${skipped.join(', ')}`] : [];
  for (const warning of [...warnings, ...unknown]) console.error(`Warning: ${printable(warning)}`);
}
