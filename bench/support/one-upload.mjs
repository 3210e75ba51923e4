// One measurement for bench/ingest.ts: node one-upload.mjs ingest|copy UPLOAD DESTINATION
import { closeSync, copyFileSync, fsyncSync, openSync, rmSync } from 'node:fs';
import { ingestFile } from '../../dist/ingest/ingest.js';
import { DEFAULT_LIMITS } from '../../dist/limits.js';

const [work, upload, destination] = process.argv.slice(2);

function copy() {
  copyFileSync(upload, destination);
  const fd = openSync(destination, 'r+');
  fsyncSync(fd);
  closeSync(fd);
  return {};
}

const start = performance.now();
const job = { upload, destination, options: {}, limits: DEFAULT_LIMITS, refuseZeroVectors: false };
const { count } = work === 'copy' ? copy() : await ingestFile(job);
const seconds = (performance.now() - start) / 1000;
rmSync(destination);
console.log(JSON.stringify({ seconds, count, peakBytes: process.resourceUsage().maxRSS * 1024 }));
