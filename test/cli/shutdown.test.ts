import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { request } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { runCommand } from '../support/command.js';

/** A server that has had SIGTERM in the middle of an upload. */
async function interrupted(env) {
  const server = runCommand(['serve'], env);
  const url = await server.url();
  expect((await fetch(`${url}/readyz`)).status).toBe(200);
  const upload = request(`${url}/datasets/late?wait=true`, { method: 'PUT', headers: { expect: '100-continue' } });
  await once(upload, 'continue');
  upload.write('[1,2]\n');
  server.child.kill('SIGTERM');
  await server.printed(/"draining"/);
  return { server, url, upload };
}

test('SIGTERM turns /readyz to 503, lets a request finish, and exits', async () => {
  const { server, url, upload } = await interrupted({});
  const ready = await fetch(`${url}/readyz`);
  expect([ready.status, (await ready.json()).code]).toEqual([503, 'overloaded']);
  expect((await fetch(`${url}/healthz`)).status).toBe(200);

  const [response] = await once(upload.end('[3,4]\n'), 'response');
  expect([response.statusCode, response.headers.connection]).toEqual([201, 'close']);
  expect(await server.exitCode).toBe(0);
  expect(server.output()).not.toContain('outlasted');
});

test('a request that outlasts the drain is cut off', async () => {
  const { server, upload } = await interrupted({ DPP_DRAIN_SECONDS: '0.5' });
  const [error] = await once(upload, 'error');
  expect(error.code).toBe('ECONNRESET');
  expect(await server.exitCode).toBe(0);
  expect(server.output()).toContain('outlasted DPP_DRAIN_SECONDS');
});

test('a second signal ends the process at once', async () => {
  const { server, upload } = await interrupted({ DPP_DRAIN_SECONDS: '600' });
  upload.on('error', () => {});
  server.child.kill('SIGTERM');
  await server.exitCode;
  expect(server.child.signalCode).toBe('SIGTERM');
});

const AS_PROCESS_1 = ['--pid', '--fork', '--kill-child'];

test.skipIf(spawnSync('unshare', [...AS_PROCESS_1, 'true']).status !== 0)('so it does as process 1', async () => {
  // The app never drains, and sends itself a signal at the start and another when it begins to drain.
  const script = `
    import { shutDownOnSignal } from '${new URL('../../dist/cli/shutdown.js', import.meta.url)}';
    const signal = () => process.kill(process.pid, 'SIGTERM');
    if (process.pid !== 1) process.exit(2);
    const app = { log: { info: signal }, drain: { start: () => new Promise(() => {}) } };
    shutDownOnSignal({ app }, { drainDelaySeconds: 600 });
    setTimeout(() => process.exit(3), 30_000);
    signal();`;
  const child = spawn('unshare', [...AS_PROCESS_1, process.execPath, '--input-type=module', '-e', script]);
  onTestFinished(() => void child.kill('SIGKILL'));
  expect((await once(child, 'exit'))[0]).toBe(143);
});
