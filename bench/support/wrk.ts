import { execFile } from 'node:child_process';
import { promisify } from 'node:util';

/** Over 16 connections, after a third as long of warming up. */
export async function requestsPerSecond(url: string, seconds = 6): Promise<number> {
  const wrk = (span: number) => promisify(execFile)('wrk', ['-t1', '-c16', `-d${Math.ceil(span)}s`, url]);
  await wrk(seconds / 3);
  const { stdout } = await wrk(seconds);
  if (stdout.includes('Non-2xx')) throw new Error(`${url} failed:\n${stdout}`);
  return Number(/Requests\/sec:\s*([\d.]+)/.exec(stdout)?.[1]);
}
