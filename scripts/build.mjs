// Generates the client's types, and compiles the WebAssembly and native kernels, the server and the playground into dist/.
import { spawnSync } from 'node:child_process';
import { cpSync, readdirSync, statSync } from 'node:fs';

const root = new URL('..', import.meta.url);
const changed = (path) => statSync(new URL(path, root), { throwIfNoEntry: false })?.mtimeMs ?? 0;

/** A compiler explains its own failure, so no stack trace is added to it. */
function run(...args) {
  const { status, error } = spawnSync(process.execPath, args, { cwd: root, stdio: 'inherit' });
  if (error) throw error;
  if (status !== 0) process.exit(status ?? 1);
}

const assembly = 'src/linalg/assembly/';
const kernels = 'dist/linalg/kernels.wasm';
const sources = readdirSync(new URL(assembly, root)).map((name) => assembly + name);

if (sources.some((source) => changed(source) >= changed(kernels))) {
  const config = `${assembly}asconfig.json`;
  run('node_modules/assemblyscript/bin/asc.js', `${assembly}index.ts`, '--config', config, '--outFile', kernels);
}

// Installing from a git URL runs this as `prepare`, and must not fail for the sake of an unusual compiler.
run('scripts/build-native.mjs', ...(process.env.npm_lifecycle_event === 'prepare' ? ['--optional'] : []));

const document = 'openapi/openapi.json';
const clientTypes = 'src/client/openapi.ts';

if (changed(document) >= changed(clientTypes)) {
  // A parameter that has a default stays optional.
  run('node_modules/openapi-typescript/bin/cli.js', document, '-o', clientTypes, '--default-non-nullable=false');
}

run('node_modules/typescript/bin/tsc');
run('node_modules/typescript/bin/tsc', '-p', 'src/web');
cpSync(new URL('src/web/static', root), new URL('dist/web', root), { recursive: true });
