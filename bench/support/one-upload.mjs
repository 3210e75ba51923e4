// One measurement for bench/ingest.ts: node one-upload.mjs ingest|copy UPLOAD DESTINATION [CHECKOUT]
import { closeSync, copyFileSync, fsyncSync, openSync, readFileSync, rmSync } from 'node:fs';
import { pathToFileURL } from 'node:url';

const [work, upload, destination, checkout] = process.argv.slice(2);
const root = checkout ? pathToFileURL(`${checkout}/`) : new URL('../..', import.meta.url);
const { ingestFile } = await import(new URL('dist/ingest/ingest.js', root));
const { DEFAULT_LIMITS } = await import(new URL('dist/limits.js', root));

/** On Linux, maxRSS begins at that of the parent process. */
function peakKb() {
  if (process.platform !== 'linux') return process.resourceUsage().maxRSS;
  return Number(/VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1]);
}

function copy() {
  copyFileSync(upload, destination);
  const fd = openSync(destination, 'r+');
  fsyncSync(fd);
  closeSync(fd);
  return {};
}

const cpuBefore = process.cpuUsage();
const start = performance.now();
const job = { upload, destination, options: {}, limits: DEFAULT_LIMITS, refuseZeroVectors: false };
const { count } = work === 'copy' ? copy() : await ingestFile(job);
const seconds = (performance.now() - start) / 1000;
const { user, system } = process.cpuUsage(cpuBefore);
rmSync(destination);
console.log(
  JSON.stringify({
    seconds,
    cpuSeconds: (user + system) / 1e6,
    count,
    peakBytes: peakKb() * 1024,
  }),
);
