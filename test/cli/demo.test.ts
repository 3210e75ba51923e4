import { expect, test } from 'vitest';
import { runCommand } from '../support/command.js';

test('the demo prints two slates of swatches with credit, and the request it suggests works', async () => {
  const key = 'a-key-for-the-demo-test';
  const demo = runCommand(['demo'], { FORCE_COLOR: '1', DPP_API_KEY: key });
  const [, url, body] = await demo.printed(/curl (\S+) -d '(.*)' -H "Authorization: Bearer \$DPP_API_KEY"/);
  expect(demo.output().match(/\[48;2;\d+;\d+;\d+m/g)).toHaveLength(24);
  expect(demo.output()).toContain('David Aerne');

  const { exact, samples } = await (
    await fetch(url, { method: 'POST', body, headers: { authorization: `Bearer ${key}` } })
  ).json();
  expect(exact).toBe(true);
  expect(samples[0].items[0].metadata).toEqual({
    label: expect.any(String),
    hue: expect.any(String),
    tone: expect.stringMatching(/^(dark|medium|light)$/),
    color: expect.stringMatching(/^#[0-9a-f]{6}$/),
  });
});
