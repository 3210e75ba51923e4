import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { posix } from 'node:path';

/** The cores that this process can keep busy. Node 20 counts the host's, whatever a container's CPU quota is. */
export function usableCores(): number {
  return Math.min(availableParallelism(), Math.ceil(cpuQuota()));
}

/** In cores: the tightest quota on this process's control group or one above it. Infinite without one. */
export function cpuQuota(root = '/'): number {
  const read = (...path: string[]): string => {
    try {
      return readFileSync(posix.join(root, ...path), 'utf8');
    } catch {
      return '';
    }
  };
  let cores = Number.POSITIVE_INFINITY;
  for (const [, controllers, group] of read('proc/self/cgroup').matchAll(/^\d+:([^:]*):(\/.*)$/gm)) {
    const unified = controllers === '';
    if (!unified && !controllers.split(',').includes('cpu')) continue;
    // A container may see its own group at the top of the mount, while /proc gives the host's path to it.
    for (let folder = posix.normalize(group); ; folder = posix.dirname(folder)) {
      const [quota, period] = unified
        ? read('sys/fs/cgroup', folder, 'cpu.max').split(' ')
        : ['cpu.cfs_quota_us', 'cpu.cfs_period_us'].map((file) => read('sys/fs/cgroup/cpu', folder, file));
      // No quota is written as "max" or -1.
      const share = Number(quota) / Number(period);
      if (share > 0) cores = Math.min(cores, share);
      if (folder === '/') break;
    }
  }
  return cores;
}
