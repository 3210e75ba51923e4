import type { Browser, Page } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, onTestFinished } from 'vitest';
import { type Overrides, startApp, type TestApp } from '../support/app.js';
import { chromiumPath, launchChromium } from './chromium.js';

/** Long, since only a failure waits it out. */
export const PATIENCE = { timeout: 60_000 };

let browser: Browser;

/** A group of tests that share a browser. Without Chromium it is skipped aloud, except in CI, where it fails. */
export function inChromium(title: string, tests: () => void) {
  const skip = !chromiumPath && process.env.CI !== 'true';
  if (skip) process.stderr.write(`Skipping the playground's tests of ${title}: Chromium is not on PATH.\n`);
  describe.skipIf(skip)(title, () => {
    beforeAll(async () => {
      browser = await launchChromium();
    });
    afterAll(() => browser?.close());
    tests();
  });
}

/** A server that lasts for one test. */
export async function ownServer(overrides?: Overrides) {
  const server = await startApp(overrides);
  onTestFinished(() => server.close());
  return server;
}

/** Opens the playground. The test fails if the page throws, breaks its policy or asks anything of another origin. */
export async function visit(server: TestApp, query = '', options = {}) {
  const url = await server.listen();
  const context = await browser.newContext({ viewport: { width: 1100, height: 1000 }, ...options });
  context.setDefaultTimeout(PATIENCE.timeout);
  const page = await context.newPage();
  const faults = [];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on(
    'console',
    (message) => /Content.Security.Policy|Trusted/i.test(message.text()) && faults.push(message.text()),
  );
  page.on('request', (request) => request.url().startsWith(`${url}/`) || faults.push(request.url()));
  onTestFinished(async () => {
    await context.close();
    expect(faults).toEqual([]);
  });
  await page.goto(`${url}/${query}`);
  return page;
}

/** Every action marks the page busy before its handler returns. */
export const settled = (page: Page) => page.waitForSelector('main[aria-busy=false]', { state: 'attached' });

export async function shownIds(page: Page, panel: '#dpp' | '#top' | '#mmr' | '#random') {
  await settled(page);
  return page.locator(`${panel} li`).evaluateAll((tiles) => tiles.map((tile) => tile.dataset.id).sort());
}

export async function enter(page: Page, label: string, value: string) {
  await page.getByLabel(label, { exact: true }).fill(value);
  await page.keyboard.press('Enter');
}

export const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true });

/** A 10 by 6 grid of labelled, coloured items, whose ids are "x,y". */
export const GRID = Array.from({ length: 60 }, (_, i) => {
  const [x, y] = [i % 10, Math.floor(i / 10)];
  return { id: `${x},${y}`, vector: [x, y], metadata: { label: `Cell ${x} ${y}`, color: `#${x}0${y}080`, row: y } };
});
