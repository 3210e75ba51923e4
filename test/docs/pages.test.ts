import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { blocksOf } from './blocks.js';
import { ROOT, runPage } from './run-page.js';

const read = (path) => readFileSync(join(ROOT, path), 'utf8');
const pages = [...readdirSync(ROOT), ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)].filter((path) =>
  /^(README|docs\/.*)\.md$/.test(path),
);
const withExamples = pages.filter((page) => blocksOf(read(page)).some(({ runs }) => runs));

test('the pages with examples are found', () => {
  expect(withExamples).toContain('docs/api.md');
});

test.each(withExamples)('the examples of %s run', (page) => runPage(read(page)));

test.each(pages)('%s names only scripts that exist', (page) => {
  const named = [...read(page).matchAll(/npm run (?:-\S+ )*([\w:-]+)/g)].map(([, script]) => script);
  expect(Object.keys(JSON.parse(read('package.json')).scripts)).toEqual(expect.arrayContaining(named));
});

const block = (info, text) => `\`\`\`${info}\n${text}\n\`\`\`\n`;

test.each([
  [block('sh', 'echo "$(curl localhost:8080/datasets/absent)"'), /line 1 failed.*dataset_not_found/s],
  [block('sh no-run', 'curl --bad') + block('sh', 'dpp-server lsit\ntrue'), /line 4 failed/],
  [block('sh fails=too_large', 'curl localhost:8080/healthz'), /should fail with too_large/],
])('a wrong example is caught: %j', async (markdown, fault) => {
  await expect(runPage(markdown)).rejects.toThrow(fault);
});
