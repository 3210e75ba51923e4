// Compiles the TypeScript into dist/.
import { execFileSync } from 'node:child_process';

const root = new URL('..', import.meta.url);
execFileSync(process.execPath, ['node_modules/typescript/bin/tsc'], { cwd: root, stdio: 'inherit' });
