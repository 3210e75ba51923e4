// Installs the package outside the checkout, from `npm pack` and from the git URL of HEAD, and uses it as a user does.
import assert from 'node:assert/strict';
import { execFile, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { promisify } from 'node:util';

const TIMEOUT_MS = 600_000;
const SHIPPED = 'LICENSE NOTICE README.md dist docs examples openapi package.json scripts src'.split(' ');

/** TypeScript, so that compiling it checks the declarations that are shipped. */
const CONSUMER = `
import { DppClient } from 'dpp-server/client';
import { Sampler } from 'dpp-server/sampler';

export async function slates(url: string, items: number[][]): Promise<string[][]> {
  const remote = await new DppClient({ url }).sample({ dataset: 'shop', k: 10, seed: 1 });
  const local = new Sampler(items).sample({ k: 10, seed: 1 });
  return [remote, local].map(({ samples }) => samples[0].items.map(({ id }) => id));
}

// @ts-expect-error
export const misspelt = (client: DppClient) => client.sample({ divrsity: 1 });
`;

const root = fileURLToPath(new URL('..', import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), 'dpp-package-'));
// Whoever runs this may have a real server's settings in their environment.
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(DPP_|HOST$)/.test(name)));

async function run(cwd, command, ...args) {
  return (await promisify(execFile)(command, args, { cwd, env, timeout: TIMEOUT_MS })).stdout;
}

async function pack() {
  await run(root, 'npm', 'pack', '--pack-destination', scratch);
  const tarball = readdirSync(scratch).find((name) => name.endsWith('.tgz'));
  assert.doesNotMatch(await run(scratch, 'tar', 'tzf', tarball), /\.node$/m);
  return join(scratch, tarball);
}

/** Resolves with the demo's URL, once it has printed its slates. */
function demoUrl(demo) {
  return new Promise((resolve, reject) => {
    let output = '';
    demo.stdout.on('data', (text) => {
      output += text;
      const match = output.match(/Exact k-DPP.*?(http:\/\/127\.0\.0\.1:\d+)\D/s);
      if (match) resolve(match[1]);
    });
    demo.on('error', reject).on('exit', () => reject(new Error(`The demo ended early:\n${output}`)));
  });
}

async function use(cwd, command, url) {
  for (const page of ['/', '/docs']) assert.equal((await fetch(url + page)).status, 200, `${page} is served`);

  // Enough items that registration takes the Nyström path.
  const items = Array.from({ length: 3000 }, (_, i) => Array.from({ length: 8 }, (_, j) => Math.sin((8 * i + j) ** 2)));
  writeFileSync(join(cwd, 'items.json'), JSON.stringify(items));
  const call = async (...args) => JSON.parse(await run(cwd, command, ...args, '--url', url));
  assert.equal((await call('upload', 'items.json', '--name', 'shop')).status, 'ready');
  const ids = (await call('sample', 'shop', '-k', '10', '--seed', '1')).samples[0].items.map(({ id }) => id);
  assert.equal(new Set(ids).size, 10);

  writeFileSync(join(cwd, 'consumer.mts'), CONSUMER);
  await run(
    cwd,
    join(root, 'node_modules/.bin/tsc'),
    '--strict',
    '--skipDefaultLibCheck',
    '--module',
    'nodenext',
    'consumer.mts',
  );
  const { slates } = await import(pathToFileURL(join(cwd, 'consumer.mjs')));
  assert.deepEqual(await slates(url, items), [ids, ids]);
}

/** Returns the name of the kernels that serve the installed package. */
function kernelsOf(cwd) {
  const program = "console.log((await import('./node_modules/dpp-server/dist/linalg/backend.js')).backend().name)";
  return run(cwd, process.execPath, '--input-type=module', '-e', program).then((output) => output.trim());
}

/** The package carries no binary: installing compiles one, and succeeds without one where there is no compiler. */
async function checkKernels(cwd) {
  const served = await kernelsOf(cwd);
  assert.equal(served !== 'wasm', spawnSync('cc', ['--version']).status === 0, `${served} kernels serve`);
  rmSync(join(cwd, `node_modules/dpp-server/dist/linalg/kernels-${process.platform}-${process.arch}.node`), {
    force: true,
  });
  await run(cwd, 'env', 'CC=no-such-compiler', 'npm', 'rebuild', 'dpp-server');
  assert.equal(await kernelsOf(cwd), 'wasm');
}

async function check(name, source) {
  const cwd = join(scratch, name);
  mkdirSync(cwd);
  writeFileSync(join(cwd, 'package.json'), '{}');
  await run(cwd, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', await source());
  assert.deepEqual(readdirSync(join(cwd, 'node_modules/dpp-server')).sort(), SHIPPED);

  const command = join(cwd, 'node_modules/.bin/dpp-server');
  const demo = spawn(command, ['demo', '--port', '0'], { cwd, env, stdio: [0, 'pipe', 2], timeout: TIMEOUT_MS });
  const ended = once(demo, 'close');
  try {
    await use(cwd, command, await demoUrl(demo));
  } finally {
    demo.kill();
    await ended;
  }
  await checkKernels(cwd);
  console.log(`Installed from ${name}: the demo, the command, the client, the sampler and the kernels work.`);
}

const results = await Promise.allSettled([check('pack', pack), check('git', () => `git+${pathToFileURL(root)}`)]);
rmSync(scratch, { recursive: true });
for (const { status, reason } of results) {
  if (status === 'fulfilled') continue;
  console.error(reason);
  process.exitCode = 1;
}
