import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';

const ADDON = `kernels-${process.platform}-${process.arch}.node`;
const folder = mkdtempSync(join(tmpdir(), 'dpp-native-'));
afterAll(() => rmSync(folder, { recursive: true }));

const node = (args, env = {}) =>
  spawnSync(process.execPath, args, { encoding: 'utf8', env: { ...process.env, DPP_KERNELS: '', ...env } });
const cc = (...args) => execFileSync('cc', args, { encoding: 'utf8' }).trim();
const canCompile = process.platform === 'linux' && spawnSync('cc', ['--version']).status === 0;

function instructionSets() {
  if (process.arch === 'arm64') return ['neon'];
  const flags = readFileSync('/proc/cpuinfo', 'utf8');
  return [...(flags.includes('avx512_vnni') ? ['avx512'] : []), 'avx2'];
}

function expectSameBits({ status, stdout, stderr }) {
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  expect(JSON.parse(stdout)).toEqual({ sets: instructionSets(), faults: [] });
}

describe.runIf(canCompile)('the native kernels', () => {
  const compare = 'test/linalg/parity/compare.mjs';

  it("give WebAssembly's bits with every instruction set of this processor", () => {
    expectSameBits(node([compare, resolve('dist/linalg', ADDON), '120']));
  });

  it('stay within their operands under the address sanitizer', () => {
    const [addon, guard] = [join(folder, 'sanitized.node'), join(folder, 'guard.node')];
    expect(node(['scripts/build-native.mjs', '--out', addon, '--', '-fsanitize=address', '-Og']).stderr).toBe('');
    const headers = createRequire(import.meta.url)('node-api-headers').include_dir;
    cc('-fsanitize=address', '-shared', '-fPIC', '-I', headers, 'test/linalg/parity/guard.c', '-o', guard);
    const env = { LD_PRELOAD: cc('-print-file-name=libasan.so'), ASAN_OPTIONS: 'detect_leaks=0' };
    expectSameBits(node([compare, addon, '30', guard], env));
    // The sanitizer's name for the fault depends on the width of the load.
    const { stderr } = node([compare, addon, '0', guard, 'overrun'], env);
    expect(stderr).toMatch(/AddressSanitizer: (use-after-poison|unknown-crash).*READ of size.* in addScaled/s);
  });
});

describe('the choice of kernels', () => {
  /** What serves in a process and in its worker, with this copy of dist/linalg. */
  function served(root, choice, call = 'backend()') {
    const module = JSON.stringify(resolve(root, 'dist/linalg/backend.js'));
    const inWorker = `import(${module}).then(({ backend }) => console.log(backend().name))`;
    const program = `import(${module}).then(({ backend, chooseKernels }) => {
      const { name, fallback } = ${call};
      console.log(name, fallback ?? '');
      new (require('node:worker_threads').Worker)(${JSON.stringify(inWorker)}, { eval: true });
    })`;
    const { stdout, stderr } = node(['-e', program], { DPP_KERNELS: choice });
    return stdout + stderr;
  }

  it.runIf(canCompile)('follows the setting, in workers too', () => {
    const [fastest] = instructionSets();
    for (const choice of ['', 'native']) expect(served('.', choice)).toBe(`${fastest} \n${fastest}\n`);
    expect(served('.', 'wasm')).toBe('wasm \nwasm\n');
    expect(served('.', 'native', "chooseKernels('wasm')")).toBe('wasm \nwasm\n');
    expect(served('.', 'fast')).toContain('DPP_KERNELS is "fast", and must be auto, native or wasm.');
  });

  it('falls back on WebAssembly and says why, unless native was asked for', () => {
    cpSync('dist/linalg/backend.js', join(folder, 'dist/linalg/backend.js'));
    writeFileSync(join(folder, 'package.json'), '{"type": "module"}');
    expect(served(folder, 'auto')).toMatch(/^wasm .*not built.*\nwasm\n$/);
    writeFileSync(join(folder, 'dist/linalg', ADDON), 'built for another system');
    expect(served(folder, 'auto')).toMatch(/^wasm The native kernels cannot be loaded.*\nwasm\n$/s);
    expect(served(folder, 'native')).toContain('DPP_KERNELS is native; use auto');
  });
});

describe('building the addon', () => {
  const out = join(folder, 'built.node');
  const build = (args, env) => node(['scripts/build-native.mjs', '--out', out, ...args], env);

  it('succeeds without a compiler, and says what will serve', () => {
    const { status, stderr } = build([], { CC: 'no-such-compiler' });
    expect([status, existsSync(out)]).toEqual([0, false]);
    expect(stderr).toContain('WebAssembly kernels will serve');
  });

  it.runIf(canCompile)('fails on a warning, except while the package is installed', () => {
    writeFileSync(join(folder, 'warns.h'), '#warning This is only a warning.\n');
    const warning = ['--', '-include', join(folder, 'warns.h')];
    expect(build(warning)).toMatchObject({ status: 1, stderr: expect.stringContaining('-Werror') });
    expect(build(['--optional', ...warning]).status).toBe(0);
    expect(existsSync(out)).toBe(false);
  });
});
