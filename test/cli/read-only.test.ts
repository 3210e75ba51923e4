import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test, vi } from 'vitest';
import { explainReadOnly } from '../../src/store/system-errors.js';
import { tempFolder } from '../datasets/support.js';

const MAIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
/** Root gives up its right to ignore permissions. */
const AS_USER = process.getuid?.() === 0 ? ['setpriv', '--bounding-set=-dac_override', '--inh-caps=-dac_override'] : [];

function serve(DPP_DATA_DIR) {
  const [program, ...args] = [...AS_USER, process.execPath, MAIN, 'serve'];
  const child = spawn(program, args, { env: { PATH: process.env.PATH, PORT: '0', DPP_MAX_LAG_MS: '0', DPP_DATA_DIR } });
  const closed = once(child, 'close');
  onTestFinished(async () => void (child.kill('SIGKILL') && (await closed)));
  return { child, closed };
}

test('a start in a read-only folder names the folder and the cause', async () => {
  const folder = tempFolder();
  chmodSync(folder, 0o555);
  const { child, closed } = serve(folder);
  expect(await text(child.stderr)).toMatch(new RegExp(`^Cannot write to the data folder ${folder}: .*no permission`));
  expect((await closed)[0]).toBe(1);
});

test('when the folder turns read-only, writes say so, draws go on, and nothing is lost', async () => {
  const folder = tempFolder();
  let output = '';
  serve(folder).child.stdout.on('data', (chunk) => (output += chunk));
  const [url] = await vi.waitUntil(() => output.match(/http:\/\/127\.0\.0\.1:\d+/), { timeout: 60_000 });
  const put = () => fetch(`${url}/datasets/a?wait=true`, { method: 'PUT', body: '[[1,2],[3,4]]' });
  const setMode = (mode) => {
    for (const name of readdirSync(folder)) chmodSync(join(folder, name), mode);
  };
  expect((await put()).status).toBe(201);

  setMode(0o555);
  for (const response of [await put(), await fetch(`${url}/datasets/a`, { method: 'DELETE' })]) {
    const detail = expect.stringMatching(`${folder}.*no permission`);
    expect(await response.json()).toMatchObject({ status: 507, detail });
  }
  expect((await fetch(`${url}/sample`, { method: 'POST', body: '{"dataset":"a","k":2}' })).status).toBe(200);
  setMode(0o755);
  expect((await (await put()).json()).version).toBe(2);
});

test('a read-only mount is told from a lack of permission', () => {
  const error = Object.assign(new Error('EROFS'), { code: 'EROFS', path: '/data/lock' });
  expect(explainReadOnly(error).message).toContain('/data: its file system is read-only');
});
