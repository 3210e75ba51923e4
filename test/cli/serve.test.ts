import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { runCommand } from '../support/command.js';

/** A float32 .npy file of scattered numbers. */
function npy(rows, columns) {
  const header = `{'descr': '<f4', 'fortran_order': False, 'shape': (${rows}, ${columns}), }`.padEnd(117);
  const numbers = Float32Array.from({ length: rows * columns }, (_, i) => Math.sin(i * i));
  return Buffer.concat([Buffer.from(`\x93NUMPY\x01\x00\x76\x00${header}\n`, 'latin1'), Buffer.from(numbers.buffer)]);
}

test('the two curl lines work as typed, a taken port is named, and SIGTERM ends the server cleanly', async () => {
  const server = runCommand(['serve']);
  const url = await server.url();
  const curl = async (...args) =>
    JSON.parse((await promisify(execFile)('curl', ['--noproxy', '*', ...args], { cwd: server.cwd })).stdout);

  writeFileSync(join(server.cwd, 'items.npy'), npy(300, 1024));
  expect(await curl('-T', 'items.npy', `${url}/datasets/shop?wait=true`)).toMatchObject({ status: 'ready' });
  expect((await curl(`${url}/sample`, '-d', '{"dataset":"shop","k":10}')).samples[0].items).toHaveLength(10);

  const { port } = new URL(url);
  const second = runCommand(['serve'], { PORT: port });
  expect(await second.exitCode).toBe(1);
  expect(second.output()).toContain(`Port ${port} is taken.`);

  server.child.kill('SIGTERM');
  expect(await server.exitCode).toBe(0);
});

const SOMAXCONN = '/proc/sys/net/core/somaxconn';
const mostQueued = existsSync(SOMAXCONN) ? Number(readFileSync(SOMAXCONN, 'utf8')) : 0;

test.skipIf(mostQueued < 1024)('a burst of connections waits for a busy server, and none is dropped', async () => {
  const server = runCommand(['serve']);
  const { port } = new URL(await server.url());
  server.child.kill('SIGSTOP');
  const sockets = Array.from({ length: 700 }, () => connect(Number(port), '127.0.0.1').on('error', () => {}));
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
  });
  const signal = AbortSignal.timeout(20_000);
  await Promise.race([Promise.all(sockets.map((socket) => once(socket, 'connect'))), once(signal, 'abort')]);
  expect(sockets.filter(({ connecting }) => connecting).length).toBe(0);

  server.child.kill('SIGCONT');
  const last = sockets.at(-1);
  last.write('GET /healthz HTTP/1.1\r\nHost: localhost\r\n\r\n');
  expect(String((await once(last, 'data'))[0])).toMatch(/^HTTP\/1.1 200/);
});

test('a bad setting stops the start, by name and without a stack', async () => {
  const server = runCommand(['serve'], { DPP_CACHE_MB: 'lots' });
  expect(await server.exitCode).toBe(2);
  expect(server.output()).toBe('DPP_CACHE_MB must be an integer of at least 1.\n');
});
