import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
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

test('a bad setting stops the start, by name and without a stack', async () => {
  const server = runCommand(['serve'], { DPP_CACHE_MB: 'lots' });
  expect(await server.exitCode).toBe(2);
  expect(server.output()).toBe('DPP_CACHE_MB must be an integer of at least 1.\n');
});
