import type { Command } from 'commander';
import type { Settings } from '../settings.js';

interface ServerFlags {
  port?: string;
  host?: string;
  dataDir?: string;
}

export function addServe(program: Command): void {
  serverCommand(program, 'serve', 'Start the server.').action(async (flags: ServerFlags) => {
    const { serve } = await import('../serve.js');
    await serve(await settingsOf(flags));
  });
}

export function addDemo(program: Command): void {
  const description = 'Start the server, register 30,000 named colours, and draw from them.';
  serverCommand(program, 'demo', description).action(async (flags: ServerFlags) => {
    const { demo } = await import('../demo.js');
    await demo(await settingsOf(flags, { DPP_LOG_LEVEL: 'warn' }));
  });
}

function serverCommand(program: Command, name: string, description: string): Command {
  return program
    .command(name)
    .description(description)
    .option('-p, --port <number>', 'Overrides PORT (8080). 0 takes a free one.')
    .option('--host <address>', 'Overrides HOST (127.0.0.1).')
    .option('--data-dir <folder>', 'Overrides DPP_DATA_DIR (./data).')
    .addHelpText('after', '\nOther settings come from the environment, such as DPP_CACHE_MB and DPP_API_KEY.');
}

async function settingsOf({ port, host, dataDir }: ServerFlags, defaults: NodeJS.ProcessEnv = {}): Promise<Settings> {
  const { readSettings } = await import('../settings.js');
  const { env } = process;
  const flags = { PORT: port ?? env.PORT, HOST: host ?? env.HOST, DPP_DATA_DIR: dataDir ?? env.DPP_DATA_DIR };
  return readSettings({ ...defaults, ...env, ...flags });
}
