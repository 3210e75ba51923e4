import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { temporaryFolder } from './vectors.js';

const UNITS: Record<string, number> = { us: 1e-6, ms: 1e-3, s: 1 };

interface Measured {
  rate: number;
  p99: number;
  slowest: number;
}

async function wrk(url: string, seconds: number, ...options: string[]): Promise<Measured> {
  const { stdout } = await promisify(execFile)('wrk', [
    '-t1',
    `-d${Math.ceil(seconds)}s`,
    '--latency',
    ...options,
    url,
  ]);
  if (/Non-2xx|Socket errors/.test(stdout)) throw new Error(`${url} failed:\n${stdout}`);
  const [, p99, unit] = /99%\s+([\d.]+)(\w+)/.exec(stdout) ?? [];
  const [, most, mostUnit] = /Latency\s+\S+\s+\S+\s+([\d.]+)(\w+)/.exec(stdout) ?? [];
  return {
    slowest: Number(most) * UNITS[mostUnit],
    rate: Number(/Requests\/sec:\s*([\d.]+)/.exec(stdout)?.[1]),
    p99: Number(p99) * UNITS[unit],
  };
}

/** Over 16 connections, after a third as long of warming up. */
export async function requestsPerSecond(url: string, seconds = 6): Promise<number> {
  await wrk(url, seconds / 3, '-c16');
  return (await wrk(url, seconds, '-c16')).rate;
}

/** wrk has no fixed rate, so 256 clients each pause at random for long enough to come near it. */
export function latencyAt(url: string, rate: number, seconds: number): Promise<Measured> {
  const script = join(temporaryFolder(), 'pause.lua');
  writeFileSync(script, `function delay() return math.random(0, ${Math.round((2000 * 256) / rate)}) end`);
  return wrk(url, seconds, '-c256', '-s', script);
}
