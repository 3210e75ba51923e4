import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished, vi } from 'vitest';

const MAIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

/** Runs the built command in a temporary folder, on a free port, until the test ends. */
export function runCommand(args: string[], env: Record<string, string> = {}) {
  const cwd = mkdtempSync(join(tmpdir(), 'dpp-command-'));
  const child = spawn(process.execPath, [MAIN, ...args], { cwd, env: { PORT: '0', ...env } });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (text) => {
      output += text;
    });
  }
  const exitCode = once(child, 'close').then(([code]) => code);
  onTestFinished(async () => {
    child.kill('SIGKILL');
    await exitCode;
    rmSync(cwd, { recursive: true, force: true });
  });

  /** Resolves with the first match of `pattern` in what the command prints. */
  async function printed(pattern: RegExp) {
    await vi.waitUntil(() => pattern.test(output) || child.exitCode !== null, { timeout: 60_000 });
    const match = output.match(pattern);
    if (!match) throw new Error(`The command ended without printing ${pattern}:\n${output}`);
    return match;
  }
  const url = async () => (await printed(/http:\/\/127\.0\.0\.1:\d+/))[0];
  return { child, cwd, exitCode, output: () => output, printed, url };
}
