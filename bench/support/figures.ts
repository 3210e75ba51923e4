import { cpus } from 'node:os';

export const mean = (values: number[]): number => values.reduce((total, value) => total + value, 0) / values.length;
export const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];
export const rounded = (value: number, digits = 3): string =>
  Number(value.toPrecision(digits)).toLocaleString('en', { maximumFractionDigits: 8 });
export const megabytes = (bytes: number): string => `${rounded(bytes / 1e6)} MB`;

export function duration(seconds: number): string {
  if (!Number.isFinite(seconds)) return 'did not finish';
  if (seconds >= 1) return `${rounded(seconds)} s`;
  return seconds >= 1e-3 ? `${rounded(seconds * 1e3)} ms` : `${rounded(seconds * 1e6)} µs`;
}

/** The ratio, the target and the verdict, as three cells. */
export function against(ratio: number, direction: '≥' | '≤', target: number): string[] {
  const met = direction === '≥' ? ratio >= target : ratio <= target;
  return [`${rounded(ratio)}×`, `${direction} ${rounded(target)}×`, met ? 'met' : 'missed'];
}

/** Prints the head of a Markdown table, and returns the function that prints a row. */
export function table(...headings: string[]): (...cells: (string | number)[]) => void {
  const row = (...cells: (string | number)[]): void =>
    console.log(`| ${headings.map((_, i) => cells[i] ?? '').join(' | ')} |`);
  console.log(`\n${cpus().length} × ${cpus()[0].model}, Node ${process.version}\n`);
  row(...headings);
  console.log(`|${'---|'.repeat(headings.length)}`);
  return row;
}

/** The mean seconds of a call, over at least `seconds` and `least` calls, after a fifth as long of warming up. */
export function meanSeconds(work: (index: number) => unknown, seconds = 2, least = 5): number {
  let index = 0;
  const run = (span: number, calls: number): number => {
    const started = performance.now();
    const first = index;
    while (index - first < calls || performance.now() - started < span * 1000) work(index++);
    return (performance.now() - started) / 1000 / (index - first);
  };
  run(seconds / 5, 1);
  return run(seconds, least);
}

export async function secondsOf(work: () => unknown): Promise<number> {
  const started = performance.now();
  await work();
  return (performance.now() - started) / 1000;
}
