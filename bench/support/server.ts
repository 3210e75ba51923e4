import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createReadStream, readFileSync } from 'node:fs';
import { Agent, request } from 'node:http';
import { createInterface } from 'node:readline';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { finished } from 'node:stream/promises';
import { fileURLToPath } from 'node:url';
import type { SampleResponse } from '../../dist/request/types.js';
import { temporaryFolder } from './vectors.js';

const MAIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
const PATIENCE_MS = 60_000;

export interface Call {
  method: string;
  path: string;
  body?: string | Buffer | Readable;
  /** A successful answer is read and thrown away. */
  discard?: boolean;
}

export interface Server {
  url: string;
  /** Without an agent it uses a new connection, as a probe does. */
  send(call: Call, agent?: Agent): Promise<{ status: number; body: string }>;
  /** Registers a file, and resolves once it is ready. */
  upload(name: string, file: string, query?: string): Promise<void>;
  sample(request: object): Promise<SampleResponse>;
  /** The most resident memory so far, as Linux reports it. */
  peakBytes(): number;
  /** Resolves with the exit code. */
  stop(): Promise<number | null>;
}

/** The built server in a process of its own, on loopback and a temporary folder. */
export async function startServer(settings: Record<string, string> = {}): Promise<Server> {
  const env = { PORT: '0', DPP_DATA_DIR: temporaryFolder(), ...settings };
  const child = spawn(process.execPath, [MAIN, 'serve'], { env, stdio: ['ignore', 'pipe', 'inherit'] });
  const exited = once(child, 'exit');
  process.prependOnceListener('exit', () => child.kill('SIGKILL'));
  const url = await new Promise<string>((resolve, reject) => {
    createInterface(child.stdout).on('line', (line) => {
      if (line.includes('"level":"error"')) console.error(line);
      const address = /http:\/\/127\.0\.0\.1:\d+/.exec(line);
      if (address) resolve(address[0]);
    });
    exited.then(() => reject(new Error('The server did not start.')));
  });

  const send: Server['send'] = ({ method, path, body, discard }, agent) =>
    new Promise((resolve, reject) => {
      const outgoing = request(url + path, { method, agent: agent ?? false, timeout: PATIENCE_MS }, (response) => {
        const status = response.statusCode as number;
        const read = discard && status < 300 ? finished(response.resume()).then(() => '') : text(response);
        read.then((body) => resolve({ status, body }), reject);
      });
      outgoing.on('timeout', () => outgoing.destroy(new Error('no answer in a minute')));
      outgoing.on('error', reject);
      if (body instanceof Readable) body.pipe(outgoing.setTimeout(0));
      else outgoing.end(body);
    });
  const agent = new Agent({ keepAlive: true });
  async function succeed(call: Call): Promise<string> {
    const { status, body } = await send(call, agent);
    if (status >= 300) throw new Error(`${call.method} ${call.path}: ${body}`);
    return body;
  }

  return {
    url,
    send,
    async upload(name, file, query = '') {
      const body = createReadStream(file, { highWaterMark: 2 ** 20 });
      await succeed({ method: 'PUT', path: `/datasets/${name}?wait=true&${query}`, body });
    },
    sample: async (fields) =>
      JSON.parse(await succeed({ method: 'POST', path: '/sample', body: JSON.stringify(fields) })),
    peakBytes: () => 1024 * Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, 'utf8'))?.[1]),
    async stop() {
      agent.destroy();
      child.kill('SIGTERM');
      return (await exited)[0];
    },
  };
}
