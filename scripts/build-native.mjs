// Compiles the native kernels with the system's C compiler ($CC, or cc). Without one, WebAssembly serves.
// Usage: build-native.mjs [--optional] [--out file] [--arch x64|arm64] [-- further compiler flags]
// With --optional, as when the package is installed, no failure is an error.
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';

const INSTRUCTION_SETS = {
  x64: { avx512: ['-mavx512f', '-mavx512bw', '-mavx512dq', '-mavx512vl', '-mavx512vnni'], avx2: ['-mavx2'] },
  arm64: { neon: [] },
};
// A fused multiply-add would round differently from WebAssembly.
const FLAGS = ['-std=gnu11', '-O2', '-ffp-contract=off', '-fno-math-errno', '-fPIC', '-fvisibility=hidden'];
const WARNINGS = ['-Wall', '-Wextra', '-Wshadow', '-Werror'];
const LINKING = ['-shared', ...(process.platform === 'darwin' ? ['-undefined', 'dynamic_lookup'] : [])];

const { values: options, positionals: furtherFlags } = parseArgs({
  allowPositionals: true,
  options: { optional: { type: 'boolean' }, out: { type: 'string' }, arch: { type: 'string', default: process.arch } },
});
const script = fileURLToPath(import.meta.url);
const sources = join(script, '../../src/linalg/native');
const addon = options.out ?? join(script, `../../dist/linalg/kernels-${process.platform}-${options.arch}.node`);
const sets = process.platform === 'win32' ? undefined : INSTRUCTION_SETS[options.arch];
const [compiler, ...compilerFlags] = (process.env.CC?.trim() || 'cc').split(/\s+/);

const changed = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const skip = (reason) => console.warn(`dpp-server: ${reason} The slower WebAssembly kernels will serve.`);

function compile(...args) {
  const flags = [...compilerFlags, ...FLAGS, ...WARNINGS, ...furtherFlags, ...args];
  if (spawnSync(compiler, flags, { stdio: ['ignore', 2, 2] }).status !== 0) throw new Error(`${compiler} failed.`);
}

/** A compiler may be there without the C library's headers or a linker. */
function hasCompiler(folder) {
  const flags = [...compilerFlags, ...LINKING, '-x', 'c', '-', '-o', join(folder, 'probe')];
  return spawnSync(compiler, flags, { input: '#include <stdlib.h>\nint probe;\n' }).status === 0;
}

function build(folder) {
  if (!hasCompiler(folder)) return skip(`There is no working C compiler (${compiler}).`);
  const objects = Object.entries(sets).map(([name, flags]) => {
    const object = join(folder, `${name}.o`);
    compile(...flags, `-DTABLE=${name}`, '-c', join(sources, 'routines.c'), '-o', object);
    return object;
  });
  const headers = createRequire(import.meta.url)('node-api-headers').include_dir;
  compile('-isystem', headers, ...LINKING, join(sources, 'addon.c'), ...objects, '-o', join(folder, 'addon'));
  renameSync(join(folder, 'addon'), addon);
}

function buildIfStale() {
  if (!sets) return skip(`There are no native kernels for ${process.platform} on ${options.arch}.`);
  const inputs = [script, ...readdirSync(sources).map((name) => join(sources, name))];
  if (inputs.every((input) => changed(input) < changed(addon))) return;
  // An addon from older sources must not outlive a build that fails.
  rmSync(addon, { force: true });
  mkdirSync(dirname(addon), { recursive: true });
  const folder = mkdtempSync(join(dirname(addon), '.native-'));
  try {
    build(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

try {
  buildIfStale();
} catch (error) {
  const failure = `The native kernels were not built: ${error.message}`;
  if (options.optional) skip(failure);
  else console.error(failure);
  process.exitCode = options.optional ? 0 : 1;
}
