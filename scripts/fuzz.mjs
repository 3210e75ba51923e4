// A long run of the upload readers' fuzz tests: npm run fuzz -- [runs] [seed]
import { spawnSync } from 'node:child_process';

const [runs = '50000', seed = String(Date.now() % 2 ** 31)] = process.argv.slice(2);
console.log(`Fuzzing with ${runs} runs of each test and the seed ${seed}`);
const { status } = spawnSync(
  process.execPath,
  [
    'node_modules/vitest/vitest.mjs',
    'run',
    'test/ingest/fuzz.test.ts',
    'test/ingest/dialects.test.ts',
    '--testTimeout=0',
  ],
  { stdio: 'inherit', env: { ...process.env, FUZZ_RUNS: runs, FUZZ_SEED: seed } },
);
process.exit(status ?? 1);
