#!/usr/bin/env node
import { VERSION } from '../http/version.js';
import { readSettings } from './settings.js';
import { UsageError } from './usage-error.js';

const USAGE = `Usage: dpp-server <command>

  serve   Start the server
  demo    Start the server, register 30,000 named colours, and draw from them

Settings come from the environment: PORT (8080), HOST (127.0.0.1), DPP_DATA_DIR (./data), DPP_CACHE_MB.`;

async function run(args: string[]): Promise<void> {
  switch (args.join(' ')) {
    case 'serve':
      await (await import('./serve.js')).serve(readSettings(process.env));
      return;
    case 'demo':
      return (await import('./demo.js')).demo(readSettings({ DPP_LOG_LEVEL: 'warn', ...process.env }));
    case '--help':
      return console.log(USAGE);
    case '--version':
      return console.log(VERSION);
    default:
      throw new UsageError(args.length > 0 ? `Unknown command: ${args.join(' ')}\n\n${USAGE}` : USAGE);
  }
}

try {
  await run(process.argv.slice(2));
} catch (error) {
  console.error((error as Error).message);
  process.exit(error instanceof UsageError ? 2 : 1);
}
