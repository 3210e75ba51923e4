import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { type Agent, request } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';

const MAIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
const PATIENCE_MS = 60_000;

export interface Call {
  method: string;
  path: string;
  body?: string;
}

export interface Server {
  /** Without an agent it uses a new connection, as a probe does. */
  send(call: Call, agent?: Agent): Promise<{ status: number; body: string }>;
  /** Resolves with the exit code. */
  stop(): Promise<number | null>;
}

/** The built server in a process of its own, on loopback and a temporary folder. */
export async function startServer(): Promise<Server> {
  const folder = mkdtempSync(join(tmpdir(), 'dpp-soak-'));
  const env = { PORT: '0', DPP_DATA_DIR: folder, DPP_CACHE_MB: '128' };
  const child = spawn(process.execPath, [MAIN, 'serve'], { env, stdio: ['ignore', 'pipe', 'inherit'] });
  const exited = once(child, 'exit');
  process.once('exit', () => {
    child.kill('SIGKILL');
    rmSync(folder, { recursive: true, force: true });
  });
  const url = await new Promise<string>((resolve, reject) => {
    createInterface(child.stdout).on('line', (line) => {
      if (line.includes('"level":"error"')) console.error(line);
      const address = /http:\/\/127\.0\.0\.1:\d+/.exec(line);
      if (address) resolve(address[0]);
    });
    exited.then(() => reject(new Error('The server did not start.')));
  });

  return {
    send: ({ method, path, body }, agent) =>
      new Promise((resolve, reject) => {
        const outgoing = request(url + path, { method, agent: agent ?? false, timeout: PATIENCE_MS }, (response) => {
          text(response).then((body) => resolve({ status: response.statusCode as number, body }), reject);
        });
        outgoing.on('timeout', () => outgoing.destroy(new Error('no answer in a minute')));
        outgoing.on('error', reject).end(body);
      }),
    async stop() {
      child.kill('SIGTERM');
      return (await exited)[0];
    },
  };
}
