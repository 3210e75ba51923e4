// Fails when an import points up the layers of docs/architecture.md. Usage: check-layers.mjs [source folder]
import { readdirSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join, posix, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';

/** Top first. A layer may import itself and any layer after it. */
const STACK = ['cli', 'http', 'datasets', 'request', 'ingest', 'store', 'dpp', 'linalg', 'limits', 'errors'];

const ALLOWED = {
  ...Object.fromEntries(STACK.map((layer, at) => [layer, STACK.slice(at)])),
  cli: [...STACK, 'client'],
  sampler: ['sampler', ...STACK.slice(STACK.indexOf('request'))],
  // These two reach the service only over HTTP.
  client: ['client', 'errors'],
  web: ['web', 'client'],
};

/** The mathematics has no I/O, and the other two run in browsers. */
const WITHOUT_NODE = ['dpp', 'client', 'web'];

const layerOf = (path) => path.split(/[/.]/)[0];

function faultsOf(file, text) {
  const layer = layerOf(file);
  if (!ALLOWED[layer]) return [`${file} is in no layer. Give it a place in scripts/check-layers.mjs.`];
  const forbidden = (name) =>
    name.startsWith('.')
      ? !ALLOWED[layer].includes(layerOf(posix.join(posix.dirname(file), name)))
      : isBuiltin(name) && WITHOUT_NODE.includes(layer);
  const imports = ts.preProcessFile(text).importedFiles.map(({ fileName }) => fileName);
  return imports.filter(forbidden).map((name) => `${file} imports ${name}, which ${layer} may not.`);
}

const root = process.argv[2] ?? fileURLToPath(new URL('../src', import.meta.url));
const files = readdirSync(root, { recursive: true }).filter((file) => /\.[jt]s$/.test(file));
const faults = files.flatMap((file) => faultsOf(file.replaceAll(sep, '/'), readFileSync(join(root, file), 'utf8')));
console.log(faults.join('\n') || `The imports of ${files.length} files follow the layers.`);
process.exitCode = faults.length > 0 ? 1 : 0;
