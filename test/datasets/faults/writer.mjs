// Reports what it finds in a data folder, then writes to it until it is killed, announcing each write before and after.
import { readdirSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { openDatasets } from '../../../dist/datasets/open.js';
import { DEFAULT_LIMITS } from '../../../dist/limits.js';
import { register, sampledStamp, settledStamps } from './stamped.mjs';

const [dataDir, round] = process.argv.slice(2);
const say = (event) => writeSync(1, `${JSON.stringify(event)}\n`);
const service = await openDatasets({ dataDir, cacheBytes: 2 ** 26, limits: DEFAULT_LIMITS, workers: 1 });
const found = await settledStamps(service);
const count = (place) => readdirSync(join(dataDir, place)).length;
// Replaced blobs are removed just after the change shows. What a kill left behind would keep this waiting.
while (count('scratch') > 0 || count('blobs') !== 2 * Object.keys(found).length) await setTimeout(5);
say({ found });

let nextStamp = Number(round) * 1000 + 1;

async function write(name, step) {
  const stamp = step % 4 === 3 ? null : nextStamp++;
  say({ name, began: stamp });
  const registration = await (stamp ? register(service, name, stamp) : service.delete(name).catch(ignoreAbsence));
  say({ name, acknowledged: stamp });
  if (step % 4 === 1 || step % 8 === 2) await registration.ready();
  await sampledStamp(service, name);
}

function ignoreAbsence(error) {
  if (error.code !== 'dataset_not_found') throw error;
}

await Promise.all(
  ['a', 'b', 'c'].map(async (name, at) => {
    for (let step = Number(round) + at; ; step++) await write(name, step);
  }),
);
