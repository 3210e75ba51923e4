// Runs the request examples on a real service, and writes its answers to src/http/response-examples.ts.
import { execSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { openServer } from '../dist/cli/serve.js';
import { readSettings } from '../dist/cli/settings.js';
import { REQUEST_EXAMPLES } from '../dist/http/examples.js';
import { runExamples } from './run-examples.mjs';

const folder = mkdtempSync(join(tmpdir(), 'dpp-examples-'));
const { app, close } = await openServer(readSettings({ DPP_DATA_DIR: folder, DPP_LOG_LEVEL: 'silent' }));
await app.ready();
const answers = {};
for (const { operationId, status, body } of await runExamples(app, app.swagger(), Object.keys(REQUEST_EXAMPLES))) {
  if (status >= 300) throw new Error(`The example of ${operationId} failed: ${body.detail}`);
  // The metrics are long, and differ from run to run.
  answers[operationId] ??= operationId === 'metrics' ? body.match(/^.*dpp_preparations_total.*\n/gm).join('') : body;
}
const failure = (await app.inject('/datasets/absent')).json();
await close();
rmSync(folder, { recursive: true });

const file = 'src/http/response-examples.ts';
const root = new URL('..', import.meta.url);
writeFileSync(
  new URL(file, root),
  `// Real answers to the examples of examples.ts. \`npm run openapi:examples\` writes this file.
export const RESPONSE_EXAMPLES: Record<string, unknown> = ${JSON.stringify(answers)};

export const FAILURE_EXAMPLE = ${JSON.stringify(failure)};
`,
);
execSync(`npx biome format --write ${file}`, { cwd: root, stdio: 'inherit' });
