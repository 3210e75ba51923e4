import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { circle, startApp, type TestApp } from '../support/app.js';
import { runCommand } from '../support/command.js';
import { departed, standIn } from '../support/stand-in.js';

const TERMINAL = { NODE_OPTIONS: '--import=data:text/javascript,process.stdout.isTTY=process.stderr.isTTY=true' };

const folder = mkdtempSync(join(tmpdir(), 'dpp-files-'));
const file = join(folder, 'ring.json');
let server: TestApp;
beforeAll(async () => {
  writeFileSync(file, JSON.stringify(circle(20)));
  server = await startApp();
  await server.put('ring', circle(20));
});
afterAll(async () => {
  await server.close();
  rmSync(folder, { recursive: true });
});

async function run(args: string[], { input = '', ...env } = {}) {
  const command = runCommand(args, { DPP_URL: await server.listen(), ...env });
  command.child.stdin.end(input);
  return { code: await command.exitCode, output: command.output() };
}

/** Standard error is part of what is parsed, so it must be empty. */
const json = async (args, options?) => JSON.parse((await run(args, options)).output);

test('upload, list and delete print JSON in a pipe, and flags reach the server', async () => {
  const flags = ['--kernel', 'cosine', '--max-k', '2', '--normalize', '--vector-field', 'vector'];
  const uploaded = await json(['upload', file, '--name', 'shop', ...flags]);
  expect(uploaded).toMatchObject({ status: 'ready', items: 20, maxK: 2, kernel: { type: 'cosine', normalize: true } });
  expect((await json(['list'])).datasets).toContainEqual(uploaded);
  expect(await json(['delete', 'shop'])).toEqual({ deleted: 'shop' });
  expect((await server.get('/datasets/shop')).status).toBe(404);
});

test('upload reads standard input, and need not wait', async () => {
  const accepted = await json(['upload', '-', '--name', 'piped', '--no-wait'], { input: '[[1],[2]]' });
  expect(accepted).toMatchObject({ status: 'preparing', items: 2 });
});

test('sample prints what the server answers', async () => {
  const { body } = await server.sample({ dataset: 'ring', k: 3, count: 2, seed: 0 });
  expect(await json(['sample', 'ring', '-k', '3', '--count', '2', '--seed', '0'])).toEqual(body);
});

test('sample sends lists, a filter and the key', async () => {
  const url = await standIn(async (request, response) => {
    const body = JSON.parse(Buffer.concat(await request.toArray()).toString());
    response.end(JSON.stringify({ body, key: request.headers.authorization }));
  });
  const flags = '--expected-size 2 --include a,b --include 007 --exclude c --filter {"x":1} --candidates -'.split(' ');
  expect(await json(['sample', 'ring', '--url', url, ...flags], { input: '["d"]', DPP_READ_KEY: 'secret' })).toEqual({
    key: 'Bearer secret',
    body: {
      dataset: 'ring',
      expectedSize: 2,
      include: ['a,b', '007'],
      exclude: ['c'],
      filter: { x: 1 },
      candidates: ['d'],
    },
  });
});

test('on a terminal there is a progress bar and a table, whose text cannot steer the terminal', async () => {
  const input = JSON.stringify([{ id: '\x1b[2Jx', vector: [1], metadata: { label: 'Chair' } }]);
  const upload = await run(['upload', '-', '--name', 'one'], { input, ...TERMINAL });
  expect(upload.output).toMatch(/uploading.*checking the file.*preparing: \w+ +[█░]{24} +\d+%.*one +ready/s);

  const sample = await run(['sample', 'one', '-k', '1', '--seed', '5'], TERMINAL);
  expect(sample.output).toMatch(
    /^# {2}id {10}metadata\n1 {2}\\u001b\[2Jx {2}{"label":"Chair"}\n\n\w+, exact, seed 5\n$/,
  );
  expect(await json(['list', '--json'], TERMINAL)).toHaveProperty('datasets');
});

test.each([
  [0, ['--version'], JSON.parse(readFileSync('package.json', 'utf8')).version],
  [0, ['upload', '--help'], '--max-k <integer>'],
  [1, ['sample', 'absent', '-k', '1'], '"absent"'],
  [2, [], 'Usage: dpp-server'],
  [2, ['lsit'], 'Did you mean list?'],
  [2, ['sample', 'ring'], 'Give exactly one of -k'],
  [2, ['sample', 'ring', '-k', ''], 'It must be a number.'],
  [2, ['sample', 'ring', '-k', '1', '--filter', '{'], '--filter is not valid JSON'],
  [2, ['upload', 'absent.npy', '--name', 'x'], 'Cannot read absent.npy: no such file'],
  [2, ['upload', '.', '--name', 'x'], 'it is a folder'],
  [2, ['list', '--url', 'nowhere'], 'The URL must be like'],
  [2, ['serve', '--port', 'x'], 'PORT must be an integer'],
])('exit code %i for %j, with no stack', async (expected, args, words) => {
  const { code, output } = await run(args);
  expect(output).toContain(words);
  expect(output).not.toMatch(/^\s+at .*:\d+/m);
  expect(code).toBe(expected);
});

test('a server that is away is exit code 3', async () => {
  const url = await departed();
  const { code, output } = await run(['upload', file, '--name', 'x', '--url', url]);
  expect(output).toContain(`No answer from ${url}: the connection was refused.\nStart a server`);
  expect(code).toBe(3);
});

test('items are upserted, patched, removed and exported, and the dataset is configured and described', async () => {
  await server.put('live', circle(4));
  expect(await json(['upsert', 'live', '-'], { input: '[{"id":"new","vector":[0.5,2]}]' })).toMatchObject({ added: 1 });
  expect(await json(['patch', 'live', '-'], { input: '[{"id":"new","quality":2}]' })).toMatchObject({ updated: 1 });
  expect(await json(['remove', 'live', 'p0', 'p1'])).toMatchObject({ removed: 2 });
  expect(await json(['remove', 'live', '--filter', '{"index":{"$exists":true}}'])).toMatchObject({ items: 1 });
  expect(await json(['export', 'live'])).toEqual({ id: 'new', vector: [0.5, 2], quality: 2 });
  expect(await json(['configure', 'live', '--kernel', 'cosine'])).toMatchObject({ kernel: { type: 'cosine' } });
  expect((await run(['describe', 'live'], TERMINAL)).output).toMatch(/^kernel +cosine$/m);
});

test('a query, rules, a batch and an evaluation reach the server, and its warnings the user', async () => {
  const fields = { k: 2, seed: 1, method: 'sequential', unlike: ['p3'], rules: { maxSimilarity: 0.9 }, pool: 9 };
  const request = { dataset: 'ring', query: [1, 0], ...fields };
  const { body } = await server.sample(request);
  const flags = '-k 2 --seed 1 --method sequential --unlike p3 --rules {"maxSimilarity":0.9} --pool 9 --query -';
  expect(await json(['sample', 'ring', ...flags.split(' ')], { input: '[1,0]' })).toEqual(body);
  expect(await json(['batch', '-'], { input: JSON.stringify([request]) })).toEqual({ results: [body] });
  expect((await run(['evaluate', 'ring', '-', '-k', '2'], { input: '[["p1"]]', ...TERMINAL })).output).toMatch(
    /impossible/,
  );
  expect((await run(['sample', 'ring', '-k', '1', '--exclude', 'p0,p1'])).output).toMatch(/^Warning: .*p0,p1/m);
});

test('JSON spells out characters that could steer a terminal', async () => {
  const id = 'a\u009b\u202e';
  await server.put('odd', [{ id, vector: [1] }]);
  const { output } = await run(['sample', 'odd', '-k', '1', '--json'], TERMINAL);
  expect(output).toContain('a\\u009b\\u202e');
  expect(JSON.parse(output).samples[0].items).toEqual([{ id }]);
});
