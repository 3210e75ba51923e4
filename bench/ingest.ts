// Times the upload readers beside their peers: npm run bench:ingest -- [--rows N] [--dimensions 64] [--repeats 3]
// [--formats npy,csv] [--small] [--release FOLDER], where FOLDER is a built checkout of the last release.
// It runs the built dist/. Each measurement has a process of its own, so that its peak memory is its own.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { MATRIX_WRITERS, UPLOAD_WRITERS } from './support/uploads.js';

const { values } = parseArgs({
  options: {
    rows: { type: 'string' },
    small: { type: 'boolean', default: false },
    release: { type: 'string' },
    dimensions: { type: 'string', default: '64' },
    repeats: { type: 'string', default: '3' },
    formats: { type: 'string', default: Object.keys(UPLOAD_WRITERS).join(',') },
  },
});
const [dimensions, repeats] = [values.dimensions, values.small ? 1 : values.repeats].map(Number);
const allRows = Number(values.rows ?? (values.small ? 20_000 : 1_000_000));
/** Text and Parquet are several times slower, and get this share of the rows unless `--rows` is given. */
const SLOW_SHARE = values.rows ? 1 : 0.2;
const RELEASED = ['npy', 'csv', 'csv-cell', 'glove', 'ndjson', 'json', 'parquet'];
const MB = 2 ** 20;
const ONE_UPLOAD = fileURLToPath(new URL('support/one-upload.mjs', import.meta.url));
const LOADTXT = `
import json, sys, time, numpy
start = time.perf_counter()
matrix = numpy.loadtxt(sys.argv[1], delimiter=",", skiprows=1, dtype="float32")
print(json.dumps({"seconds": time.perf_counter() - start, "count": len(matrix)}))`;

interface Run {
  seconds: number;
  cpuSeconds: number;
  count?: number;
  peakBytes: number;
}

/** The fastest of the repeats, with the highest peak. */
function measure(command: string, args: string[], count?: number): Run {
  const runs = Array.from(
    { length: repeats },
    (): Run => JSON.parse(execFileSync(command, args, { encoding: 'utf8' })),
  );
  if (runs.some((run) => run.count !== count)) throw new Error(`Expected ${count} items: ${JSON.stringify(runs)}`);
  return {
    seconds: Math.min(...runs.map((run) => run.seconds)),
    cpuSeconds: Math.min(...runs.map((run) => run.cpuSeconds)),
    peakBytes: Math.max(...runs.map((run) => run.peakBytes)),
  };
}

const folder = mkdtempSync(join(tmpdir(), 'dpp-bench-'));
const [upload, output] = [join(folder, 'upload'), join(folder, 'output')];
const table: Record<string, unknown>[] = [];
const targets: { target: string; measured: string; met: boolean }[] = [];

function check(target: string, measured: number, met: boolean): void {
  targets.push({ target, measured: measured.toFixed(2), met });
}

function ingest(format: string, count: number): Run {
  UPLOAD_WRITERS[format](upload, count, dimensions);
  return measure(process.execPath, [ONE_UPLOAD, 'ingest', upload, output], count);
}

try {
  console.log(`${dimensions} dimensions, best of ${repeats}, on ${cpus()[0].model}, Node ${process.version}`);
  let npySeconds: number | undefined;
  for (const format of values.formats.split(',')) {
    const rows = Math.round(allRows * (format !== 'npy' && RELEASED.includes(format) ? SLOW_SHARE : 1));
    const tenth = ingest(format, Math.round(rows / 10));
    const { seconds, cpuSeconds, peakBytes } = ingest(format, rows);
    const fileMb = statSync(upload).size / MB;
    table.push({
      format,
      rows,
      'CPU seconds': cpuSeconds.toFixed(2),
      'file MB': Math.round(fileMb),
      seconds: seconds.toFixed(2),
      'MB/s': Math.round(fileMb / seconds),
      'peak MB': Math.round(peakBytes / MB),
    });
    const growth = seconds / tenth.seconds;
    check(`${format}: time for 10× the rows, at most 12×`, growth, growth <= 12);
    const memory = peakBytes / (1.5 * rows * dimensions * 4 + 300 * MB);
    check(`${format}: peak over (1.5 × vectors + 300 MB), at most 1`, memory, memory <= 1);
    if (values.release && RELEASED.includes(format)) {
      const release = measure(process.execPath, [ONE_UPLOAD, 'ingest', upload, output, values.release], rows);
      const ratio = cpuSeconds / release.cpuSeconds;
      check(`${format}: CPU time over the release's, at most 1.1`, ratio, ratio <= 1.1);
    }
    if (format in MATRIX_WRITERS) {
      const added = (peakBytes - tenth.peakBytes) / MB;
      check(`${format}: MB more at the peak for 10× the rows, at most 64`, added, added <= 64);
      if (npySeconds)
        check(`${format}: speed over .npy, at least 1/2`, npySeconds / seconds, npySeconds >= seconds / 2);
    } else if (format === 'npy') {
      npySeconds = seconds;
      const speed = measure(process.execPath, [ONE_UPLOAD, 'copy', upload, output]).seconds / seconds;
      check('npy: speed over a copy with fsync, at least 1/3', speed, speed >= 1 / 3);
    } else if (format === 'csv') {
      const speed = measure(process.env.PYTHON ?? 'python3', ['-c', LOADTXT, upload], rows).seconds / seconds;
      check('csv: speed over numpy.loadtxt, at least 1', speed, speed >= 1);
    }
  }
} finally {
  rmSync(folder, { recursive: true });
}
console.table(table);
console.table(targets);
// Small files measure little but the start of a process.
if (!values.small && targets.some(({ met }) => !met)) process.exitCode = 1;
