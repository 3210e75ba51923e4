import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { beforeAll, expect, test } from 'vitest';
import { idsOf, startApp, type TestApp } from '../support/app.js';
import { button, enter, GRID, inChromium, settled, shownIds, visit } from './playground.js';

const AWKWARD = ['<img src=x>', `it's "$HOME" \\ \`pwd\``, 'a/b?c#d%', '..', '__proto__', '色🎨'].map((id, i) => ({
  id,
  vector: [i, i % 2],
  metadata: { label: `<b>${id}</b>`, color: 'url(picture.png)' },
}));

inChromium('slates', () => {
  let server: TestApp;
  beforeAll(async () => {
    server = await startApp();
    await server.put('grid', GRID, { bandwidth: '2' });
    await server.put('words', AWKWARD);
    return () => server.close();
  });

  const BASE = { dataset: 'grid', like: ['4,2'], k: 8, seed: 1, diversity: 0.7 };
  const GRID_PAGE = '?dataset=grid&like=4,2';
  const drawn = async (request) => idsOf(await server.sample({ ...BASE, ...request })).sort();

  test("shows the top k, MMR and the server's slate with their figures, and follows the controls", async () => {
    const page = await visit(server, GRID_PAGE);
    const ids = await shownIds(page, '#dpp');
    expect(ids).toEqual(await drawn({}));
    const top = await shownIds(page, '#top');
    expect(top).toEqual(['3,1', '3,2', '3,3', '4,1', '4,3', '5,1', '5,2', '5,3']);
    expect(await shownIds(page, '#mmr')).not.toEqual(top);
    // The pool's distances run from 1 to √34, and the top k's mean is (1 + √2) / 2.
    expect(await page.locator('#top dd').allTextContents()).toEqual(['96%', '1', '13% 8 items']);
    const { samples } = (await server.sample({ ...BASE, count: 100 })).body;
    const reached = new Set(samples.flatMap(({ items }) => items.map(({ id }) => id))).size;
    expect(await page.textContent('#dpp .reached:not(:empty)')).toBe(`${reached} items`);
    const cells = ids.map((id) => id.split(',').map(Number));
    const gaps = cells.flatMap(([x, y], i) => cells.slice(0, i).map(([u, v]) => Math.hypot(x - u, y - v)));
    expect(Number(await page.textContent('#dpp .closest'))).toBeCloseTo(Math.min(...gaps), 1);

    await page.fill('#repulsion', '3');
    await page.fill('#diversity', '0.4');
    await page.click('#again');
    const sequential = { method: 'sequential', repulsion: 3, seed: 2 };
    expect(await shownIds(page, '#dpp')).toEqual(await drawn({ ...sequential, diversity: 0.4 }));
    expect(await page.textContent('#dpp .how')).toBe('sequential, not exact');

    await enter(page, 'More like', 'cell 9 5');
    expect(await shownIds(page, '#top')).toContain('8,5');
    await enter(page, 'More like', '');
    expect(await shownIds(page, '#dpp')).toEqual(await drawn({ ...sequential, like: undefined, diversity: undefined }));
    expect(await shownIds(page, '#random')).toHaveLength(8);
  });

  test('caps, pins, exclusions, pages and filters hold in every slate', async () => {
    const page = await visit(server, GRID_PAGE);
    await enter(page, 'Most per row', '2');
    await settled(page);
    await page.click('#top [data-id="4,1"] .exclude');
    await settled(page);
    await page.click('#top [data-id="3,2"] .pin');
    const ruled = { rules: { maxPer: { row: 2 } }, method: 'sequential', include: ['3,2'], exclude: ['4,1'] };
    const first = await shownIds(page, '#dpp');
    expect(first).toEqual(await drawn(ruled));
    expect(await shownIds(page, '#top')).toEqual(await drawn({ ...ruled, diversity: 0 }));
    const mmr = await shownIds(page, '#mmr');

    await page.click('#next');
    const unlike = JSON.parse((await page.textContent('#curl')).split("'")[3]).unlike;
    expect(unlike.toSorted()).toEqual(first.filter((id) => id !== '3,2'));
    expect(await shownIds(page, '#dpp')).toEqual(await drawn({ ...ruled, unlike }));
    expect((await shownIds(page, '#mmr')).filter((id) => mmr.includes(id))).toEqual(['3,2']);

    for (const name of ['Back to the first page', 'Unpin Cell 3 2']) await button(page, name).click();
    await page.selectOption('#filter', 'row: 5');
    for (const panel of ['#top', '#mmr', '#dpp'] as const) {
      expect(await shownIds(page, panel)).toEqual(Array(2).fill(expect.stringMatching(/,5$/)));
    }
    expect(await page.textContent('#mmr .short')).toContain('Only 2 of 8');
  });

  test('an item that is removed or added changes the next draw, and either can be undone', async () => {
    await server.put('live', GRID, { bandwidth: '2' });
    const page = await visit(server, '?dataset=live&like=4,2');
    const item = () => server.get('/datasets/live/items/4,1');
    const before = (await item()).body;
    page.once('dialog', (dialog) => dialog.accept());
    await page.click('#top [data-id="4,1"] .remove');
    expect(await shownIds(page, '#top')).not.toContain('4,1');
    expect((await item()).status).toBe(404);
    await button(page, 'Put back Cell 4 1').click();
    expect(await shownIds(page, '#top')).toContain('4,1');
    expect((await item()).body).toEqual(before);

    await page.click('#add');
    await enter(page, 'Title', '<i>A sequel</i>');
    expect(await page.textContent('#top .added:first-child .label')).toBe('<i>A sequel</i>');
    expect(await shownIds(page, '#dpp')).toEqual(await drawn({ dataset: 'live' }));
    await button(page, 'Take out <i>A sequel</i>').click();
    await settled(page);
    expect((await server.get('/datasets/live')).body.items).toBe(60);
  });

  test('works by keyboard alone, on a narrow screen', async () => {
    const page = await visit(server, GRID_PAGE, { viewport: { width: 320, height: 640 } });
    await settled(page);
    const press = async (...keys) => {
      for (const key of keys) await page.keyboard.press(key);
      await settled(page);
    };
    const focused = () => page.evaluate(() => document.activeElement.ariaLabel);

    await page.focus('#next');
    await press('Tab', 'Enter');
    expect(await page.inputValue('#seed')).toBe('2');
    await press('Tab', 'ArrowLeft', 'ArrowLeft');
    const first = await page.textContent('#top .tip .label');
    await press('ArrowRight');
    const label = await page.textContent('#top .tip .label');
    expect(label).not.toBe(first);
    await press('Shift+Enter');
    expect(await page.textContent('#dpp li:has([aria-pressed=true]) .label')).toBe(label);

    await press('Tab', 'Tab');
    const pin = await focused();
    expect(pin).toMatch(/^Pin Cell/);
    await press('Tab', 'Tab', 'Tab', 'Enter');
    expect(await page.inputValue('#like')).not.toBe('Cell 4 2');
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(320);
  });

  test('treats ids and metadata as text, on the page and in a curl command that gives the same slate', async () => {
    const page = await visit(server, '?dataset=words', { permissions: ['clipboard-read', 'clipboard-write'] });
    await settled(page);
    await enter(page, 'More like', '');
    await enter(page, 'Size k', '6');
    await settled(page);
    const labels = await page.locator('#dpp li .label').allTextContents();
    expect(labels.sort()).toEqual(AWKWARD.map(({ metadata }) => metadata.label).sort());
    expect(await page.locator('#results :is(img, b, .swatch)').count()).toBe(0);

    await page.locator('#dpp li', { hasText: '$HOME' }).locator('.pin').click();
    await enter(page, 'Size k', '3');
    const shown = await shownIds(page, '#dpp');
    await button(page, 'Copy as curl').click();
    await page.getByText('Copied.').waitFor();
    const command = await page.evaluate(() => navigator.clipboard.readText());
    const { stdout } = await promisify(execFile)('sh', ['-c', command], { env: { PATH: process.env.PATH } });
    expect(idsOf({ body: JSON.parse(stdout) }).sort()).toEqual(shown);
    expect(shown).toContain(AWKWARD[1].id);
  });

  test('explains a failure, shows no stale slate meanwhile, and recovers', async () => {
    const page = await visit(server, GRID_PAGE);
    await settled(page);
    const detail = 'Lower `k` for "a `b`".';
    await page.route('**/sample', (route) => route.fulfill({ status: 422, json: { detail } }), { times: 1 });
    await page.click('#again');
    expect(await shownIds(page, '#dpp')).toEqual([]);
    expect(await page.textContent('#error')).toBe('Lower k for "a `b`".');
    await enter(page, 'Size k', '2.5');
    expect(await page.textContent('#error')).toContain('whole number from 1 to 100');

    await page.context().setOffline(true);
    await enter(page, 'Size k', '4');
    await settled(page);
    expect(await page.textContent('#error')).toContain('cannot be reached');
    await page.context().setOffline(false);
    await button(page, 'Draw again').click();
    expect(await shownIds(page, '#dpp')).toHaveLength(4);
    expect(await page.isVisible('#error')).toBe(false);
  });
});
