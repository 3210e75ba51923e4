import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { cpuQuota } from '../../src/datasets/workers/cores.js';
import { tempFolder } from './support.js';

const V1 = { 'cpu/cpu.cfs_period_us': '100000\n' };

test.each([
  ['version 2 in a container', '0::/\n', { 'cpu.max': '150000 100000\n' }, 1.5],
  ['a tighter parent', '0::/a/b\n', { 'a/b/cpu.max': '800000 100000\n', 'a/cpu.max': '100000 50000\n' }, 2],
  ['version 2 without a quota', '0::/a\n', { 'a/cpu.max': 'max 100000\n' }, Infinity],
  [
    "version 1 by the host's path",
    '4:cpu,cpuacct:/docker/x\n0::/\n',
    { ...V1, 'cpu/cpu.cfs_quota_us': '50000\n' },
    0.5,
  ],
  ['version 1 without a quota', '4:cpu:/\n', { ...V1, 'cpu/cpu.cfs_quota_us': '-1\n' }, Infinity],
  ['no control groups', '', {}, Infinity],
])('the CPU quota: %s', (_, groups, files, cores) => {
  const root = tempFolder();
  for (const [name, text] of Object.entries({ ...files, '../../../proc/self/cgroup': groups })) {
    const path = join(root, 'sys/fs/cgroup', name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  }
  expect(cpuQuota(root)).toBe(cores);
});
