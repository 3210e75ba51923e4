import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

function python(script: string, args: string[], options: { input?: string; seconds?: number; env?: object }): string[] {
  // These two can pin OpenBLAS to an older and slower kernel, which would flatter the comparison.
  const { OPENBLAS_CORETYPE: _type, OPENBLAS_L2_SIZE: _size, ...env } = process.env;
  const path = fileURLToPath(new URL(`../peers/${script}`, import.meta.url));
  const run = spawnSync('python3', ['-B', path, ...args], {
    env: { ...env, ...options.env },
    input: options.input,
    timeout: options.seconds && options.seconds * 1000,
    encoding: 'utf8',
  });
  const timedOut = (run.error as NodeJS.ErrnoException | undefined)?.code === 'ETIMEDOUT';
  if (run.status !== 0 && !timedOut)
    throw new Error(`${script} failed: ${run.error?.message ?? run.stderr.slice(-600)}`);
  return run.stdout.split('\n').filter((line) => line.startsWith('{'));
}

export interface DppyJob {
  file: string;
  mode: 'vfx' | 'alpha' | 'gram';
  k: number;
  slates: number;
  seed: number;
  bandwidth?: number;
}

/** The time of each slate that DPPy finished within `seconds`, the first with its preparation, and its peak memory. */
export function dppy(job: DppyJob, seconds: number): { times: number[]; bytes: number } {
  const slates = python('dppy_peer.py', [JSON.stringify(job)], { seconds }).map((line) => JSON.parse(line));
  return { times: slates.map((slate) => slate.seconds), bytes: slates.at(-1)?.bytes ?? Number.NaN };
}

/** On one core, as one request has. */
export function numpy<T>(job: object): T {
  return JSON.parse(python('numpy_peer.py', [], { input: JSON.stringify(job), env: { OPENBLAS_NUM_THREADS: '1' } })[0]);
}
