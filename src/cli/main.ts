#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { ConnectionError } from '../client/index.js';
import { VERSION } from '../http/version.js';
import { addCopy } from './commands/copy.js';
import { addDelete } from './commands/delete.js';
import { addItemCommands } from './commands/items.js';
import { addDescribe, addList } from './commands/list.js';
import { addBatch, addEvaluate, addSample } from './commands/sample.js';
import { addDemo, addServe } from './commands/server.js';
import { addConfigure, addUpload } from './commands/upload.js';
import { printable } from './terminal/text.js';
import { UsageError } from './usage-error.js';

/** In the order of `--help`. Each loads what is heavy only when it runs. */
const COMMANDS = [
  addServe,
  addDemo,
  addUpload,
  addSample,
  addBatch,
  addEvaluate,
  addItemCommands,
  addConfigure,
  addList,
  addDescribe,
  addDelete,
  addCopy,
];

const EXIT = { failed: 1, usage: 2, unreachable: 3 };

const program = new Command('dpp-server')
  .description('Exact DPP and k-DPP sampling: slates that are good and unlike each other.')
  .version(VERSION)
  .addHelpText('after', '\nExit codes: 0 done, 1 refused or failed, 2 bad arguments or settings, 3 server away.')
  .exitOverride();
for (const add of COMMANDS) add(program);

// A reader that has seen enough, such as `head`, is not a failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

try {
  await program.parseAsync();
} catch (error) {
  process.exit(report(error as Error));
}

/** Says what went wrong, without a stack, and returns the exit code. */
function report(error: Error): number {
  // Commander has printed its own message, or the help.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : EXIT.usage;
  console.error(error.message.split('\n').map(printable).join('\n'));
  if (error instanceof ConnectionError) {
    console.error('Start a server with "dpp-server serve", or name yours with --url or DPP_URL.');
    return EXIT.unreachable;
  }
  return error instanceof UsageError ? EXIT.usage : EXIT.failed;
}
