import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { openService, tempFolder } from '../support.js';

const ROUNDS = Number(process.env.DPP_KILL_ROUNDS ?? 20);

function startWriter(dataDir, round, file = 'writer.mjs') {
  const script = fileURLToPath(new URL(file, import.meta.url));
  const child = spawn(process.execPath, [script, dataDir, String(round)], { stdio: ['ignore', 'pipe', 'inherit'] });
  onTestFinished(() => child.kill('SIGKILL'));
  return { child, lines: createInterface({ input: child.stdout }), exited: once(child, 'exit') };
}

test(`nothing acknowledged is lost or mixed in ${ROUNDS} kills`, { timeout: 60_000 + ROUNDS * 10_000 }, async () => {
  const dataDir = tempFolder();
  // A kill comes some milliseconds after some write, so that a slow machine reaches the same variety of moments.
  const moments = fc.sample(fc.noBias(fc.tuple(fc.nat(20), fc.nat(25))), { seed: 6, numRuns: ROUNDS + 1 });
  // What each name may hold: the last acknowledged write, or the one in flight. Null is no dataset.
  const allowed = { a: [null], b: [null], c: [null] };
  let checked = 0;
  for (const [round, [events, delay]] of moments.entries()) {
    const { child, lines, exited } = startWriter(dataDir, round);
    let seen = 0;
    for await (const line of lines) {
      const { found, name, began, acknowledged } = JSON.parse(line);
      if (found) {
        for (const each of Object.keys(allowed)) {
          expect(allowed[each], `${each} in round ${round}`).toContain(found[each] ?? null);
          allowed[each] = [found[each] ?? null];
        }
        checked += Object.keys(found).length;
      } else if (acknowledged === undefined) allowed[name].push(began);
      else allowed[name] = [acknowledged];
      if (seen++ === events) setTimeout(() => child.kill('SIGKILL'), delay);
    }
    expect(await exited).toEqual([null, 'SIGKILL']);
  }
  expect(checked).toBeGreaterThan(ROUNDS);
});

const ITEM_ROUNDS = Math.ceil(ROUNDS / 4);

test(`no write to items is lost or halved in ${ITEM_ROUNDS} kills`, { timeout: 60_000 + ROUNDS * 10_000 }, async () => {
  const dataDir = tempFolder();
  const moments = fc.sample(fc.noBias(fc.tuple(fc.nat(12), fc.nat(25))), { seed: 7, numRuns: ITEM_ROUNDS + 1 });
  let last = { acknowledged: 0, revision: 0 };
  for (const [round, [writes, delay]] of moments.entries()) {
    const { child, lines, exited } = startWriter(dataDir, round, 'item-writer.mjs');
    let seen = 0;
    for await (const line of lines) {
      const { found, acknowledged = found[0], revision } = JSON.parse(line);
      if (found) expect([[last.acknowledged], [last.acknowledged + 1]], `round ${round}`).toContainEqual(found);
      expect(revision).toBeGreaterThanOrEqual(last.revision);
      last = { acknowledged, revision };
      if (seen++ === writes + 1) setTimeout(() => child.kill('SIGKILL'), delay);
    }
    expect(await exited).toEqual([null, 'SIGKILL']);
  }
  expect(last.acknowledged).toBeGreaterThan(ITEM_ROUNDS);
});

test('a second process is refused the folder, until the first is killed', async () => {
  const dataDir = tempFolder();
  const { child, lines, exited } = startWriter(dataDir, 0);
  await once(lines, 'line');
  await expect(openService({ dataDir })).rejects.toThrow(`Another process is using the data folder ${dataDir}`);
  child.kill('SIGKILL');
  expect(await exited).toEqual([null, 'SIGKILL']);
  await openService({ dataDir });
  await expect(openService({ dataDir })).rejects.toThrow('Another process');
});
