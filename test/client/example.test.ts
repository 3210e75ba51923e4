import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { startApp } from '../support/app.js';

test('the recommender logs two pages with their probabilities for each user, and leaves nothing behind', async () => {
  const server = await startApp();
  onTestFinished(() => server.close());
  const env = { DPP_URL: await server.listen() };
  const { stdout } = await promisify(execFile)(process.execPath, ['examples/recommender.mjs'], { env });

  const lines = stdout.trim().split('\n');
  expect(lines).toHaveLength(4);
  for (const { shown, logProbability } of lines.map((line) => JSON.parse(line))) {
    expect(shown).toHaveLength(5);
    const steps = shown.reduce((total, { stepProbability }) => total + Math.log(stepProbability), 0);
    expect(steps).toBeCloseTo(logProbability, 9);
  }
  expect((await server.get('/datasets')).body.datasets).toEqual([]);
});
