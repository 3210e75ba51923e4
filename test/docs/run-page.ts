import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';
import { namedColours } from '../../src/cli/colours.js';
import { npy } from '../ingest/helpers.js';
import { startApp } from '../support/app.js';
import { blocksOf } from './blocks.js';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const SHELL = readFileSync(new URL('shell.sh', import.meta.url), 'utf8');
const ADDRESS = /(localhost|127\.0\.0\.1):8080/g;

/** A reader's folder, with the package installed. */
function makeFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'dpp-docs-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const rows = Array.from({ length: 200 }, (_, i) => Array.from({ length: 8 }, (_, j) => Math.sin((8 * i + j) ** 2)));
  writeFileSync(join(folder, 'items.npy'), npy(rows));
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(ROOT, join(folder, 'node_modules/dpp-server'));
  symlinkSync(join(ROOT, 'examples'), join(folder, 'examples'));
  return folder;
}

/** Removes the file by which shell.sh reports an event, and says whether it was there. */
function reported(folder, event) {
  const there = existsSync(join(folder, event));
  rmSync(join(folder, event), { force: true });
  return there;
}

function bash(script, cwd, url) {
  const env = { PATH: `${dirname(process.execPath)}:${process.env.PATH}`, HOME: process.env.HOME, ROOT, DPP_URL: url };
  return new Promise((resolve) => {
    const options = { cwd, env, timeout: 100_000, maxBuffer: 2 ** 26 };
    execFile('bash', ['-c', SHELL + script], options, (error, stdout, stderr) =>
      resolve({ failed: reported(cwd, '.failed') || error !== null, output: stdout + stderr }),
    ).stdin.end();
  });
}

/** Runs a page's examples in order against a server of its own. Rejects at the first that misbehaves. */
export async function runPage(markdown: string) {
  const server = await startApp();
  onTestFinished(() => server.close());
  const url = await server.listen();
  const folder = makeFolder();

  for (const { line, text, file, fails, runs } of blocksOf(markdown)) {
    const local = text.replaceAll(ADDRESS, new URL(url).host);
    if (file) writeFileSync(join(folder, file), local);
    if (!runs) continue;
    const { failed, output } = await bash(local, folder, url);
    if (fails ? !failed || !output.includes(fails) : failed) {
      const fault = fails ? `should fail with ${fails}` : 'failed';
      throw new Error(`The example at line ${line} ${fault}:\n${text}\n${output.slice(-2000)}`);
    }
    // The demo ran on a server of its own, where a reader would go on with the same one.
    if (reported(folder, '.demo')) await server.put('demo-colours', namedColours());
  }
}
