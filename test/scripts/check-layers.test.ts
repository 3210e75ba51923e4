import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';

test('every kind of import against the layers fails the check, and nothing else does', () => {
  const allowed = {
    'cli/a.ts': "import '../client/index.js'; import '../dpp/a.js'; import 'node:fs';",
    'store/deep/a.ts': "import '../b.js'; import '../../errors.js'; // import '../../http/a.js';",
  };
  const forbidden = {
    'dpp/static.ts': "import { a } from '../store/a.js';",
    'dpp/io.ts': "import { readFile } from 'node:fs';",
    'store/deep/type.ts': "import type { A } from '../../datasets/a.js';",
    'http/dynamic.ts': "await import('../cli/a.js');",
    'errors.ts': "export * from './linalg/a.js';",
    'client/a.ts': "import '../dpp/a.js';",
    'sampler/a.ts': "import '../datasets/a.js';",
    'misc/a.ts': '',
  };
  const root = mkdtempSync(join(tmpdir(), 'dpp-layers-'));
  onTestFinished(() => rmSync(root, { recursive: true }));
  for (const [file, text] of Object.entries({ ...allowed, ...forbidden })) {
    mkdirSync(dirname(join(root, file)), { recursive: true });
    writeFileSync(join(root, file), text);
  }

  const { status, stdout } = spawnSync(process.execPath, ['scripts/check-layers.mjs', root], { encoding: 'utf8' });
  expect(stdout.match(/^\S+/gm).sort()).toEqual(Object.keys(forbidden).sort());
  expect(status).toBe(1);
});
