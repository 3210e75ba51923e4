import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { startApp } from '../support/app.js';

test('the recommender logs a slate with propensities for each user, and leaves nothing behind', async () => {
  const server = await startApp();
  onTestFinished(() => server.close());
  const env = { DPP_URL: await server.listen() };
  const { stdout } = await promisify(execFile)(process.execPath, ['examples/recommender.mjs'], { env });

  const lines = stdout.trim().split('\n');
  expect(lines).toHaveLength(2);
  for (const { shown, logProbability } of lines.map((line) => JSON.parse(line))) {
    expect(shown).toHaveLength(5);
    // An item is shown at least as often as any one slate that holds it.
    for (const { propensity } of shown) expect(propensity).toBeGreaterThan(Math.exp(logProbability));
  }
  expect((await server.get('/datasets')).body.datasets).toEqual([]);
});
