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

  const drawn = async (request) => idsOf(await server.sample({ dataset: 'grid', ...request })).sort();

  test("shows the server's slate beside a uniform one, and follows k, method and seed", async () => {
    const page = await visit(server, '?dataset=grid');
    expect(await shownIds(page, '#dpp')).toEqual(await drawn({ k: 12, seed: 1 }));
    const uniform = await shownIds(page, '#uniform');
    expect(new Set(uniform).size).toBe(12);

    await button(page, 'Draw again').click();
    expect(await shownIds(page, '#dpp')).toEqual(await drawn({ k: 12, seed: 2 }));
    expect(await shownIds(page, '#uniform')).not.toEqual(uniform);
    await enter(page, 'Seed', '1');
    expect(await shownIds(page, '#uniform')).toEqual(uniform);
    expect(await page.textContent('#verdict')).toMatch(/ahead in [012] of 2 draws/);

    await enter(page, 'Size k', '5');
    await page.selectOption('#method', 'greedy');
    const ids = await shownIds(page, '#dpp');
    expect(ids).toEqual(await drawn({ k: 5, seed: 1, method: 'greedy' }));
    expect(await page.textContent('#dpp .how')).toBe('greedy, not exact');
    expect(await page.textContent('#dpp .time')).toMatch(/^[\d.]+ m?s$/);

    const cells = ids.map((id) => id.split(',').map(Number));
    const gaps = cells.flatMap(([x, y], i) => cells.slice(0, i).map(([u, v]) => Math.hypot(x - u, y - v)));
    expect(Number(await page.textContent('#dpp .closest'))).toBeCloseTo(Math.min(...gaps), 1);
    const [x, y] = cells[0];
    const tile = page.locator('#dpp li', { hasText: `Cell ${x} ${y}` });
    expect(await tile.locator('.swatch').getAttribute('style')).toContain(`rgb(${16 * x}, ${16 * y}, 128)`);
  });

  test('pins and excludes in both slates, from the list and from the map', async () => {
    const page = await visit(server, '?dataset=grid');
    const [pinned, excluded] = await shownIds(page, '#uniform');
    await page.click(`#uniform [data-id="${excluded}"] .exclude`);
    expect(await shownIds(page, '#uniform')).not.toContain(excluded);
    await page.click(`#uniform [data-id="${pinned}"] .pin`);
    await button(page, 'Draw again').click();
    expect(await shownIds(page, '#dpp')).toEqual(
      await drawn({ k: 12, seed: 2, include: [pinned], exclude: [excluded] }),
    );
    expect(await shownIds(page, '#uniform')).toContain(pinned);
    expect(await shownIds(page, '#uniform')).toHaveLength(12);

    await page.click('#dpp circle.pinned', { modifiers: ['Shift'] });
    expect(await shownIds(page, '#dpp')).toEqual(await drawn({ k: 12, seed: 2, exclude: [pinned, excluded] }));
    for (const id of [pinned, excluded]) await button(page, `Allow Cell ${id.replace(',', ' ')}`).click();
    expect(await shownIds(page, '#dpp')).toEqual(await drawn({ k: 12, seed: 2 }));
  });

  test('works by keyboard alone, on a narrow screen', async () => {
    const page = await visit(server, '?dataset=grid', { viewport: { width: 320, height: 640 } });
    await settled(page);
    const press = async (...keys) => {
      for (const key of keys) await page.keyboard.press(key);
      await settled(page);
    };
    const focused = () => page.evaluate(() => document.activeElement.ariaLabel);

    await press(...Array(7).fill('Tab'), 'Enter');
    expect(await page.inputValue('#seed')).toBe('2');
    await press('Tab', 'ArrowLeft', 'ArrowLeft');
    const first = await page.textContent('#dpp .tip .label');
    await press('ArrowRight');
    const label = await page.textContent('#dpp .tip .label');
    expect(label).not.toBe(first);
    await press('Enter');
    expect(await page.textContent('#dpp li:has([aria-pressed=true]) .label')).toBe(label);

    await press('Tab');
    const pin = await focused();
    expect(pin).toMatch(/^Pin Cell/);
    if (pin !== `Pin ${label}`) await press('Space');
    expect(await focused()).toBe(pin);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(320);
  });

  test('treats ids and metadata as text, on the page and in a curl command that gives the same slate', async () => {
    const page = await visit(server, '?dataset=words', { permissions: ['clipboard-read', 'clipboard-write'] });
    await settled(page);
    await enter(page, 'Size k', '6');
    await settled(page);
    const labels = await page.locator('#dpp li .label').allTextContents();
    expect(labels.sort()).toEqual(AWKWARD.map(({ metadata }) => metadata.label).sort());
    expect(await page.locator('main :is(img, b, .swatch)').count()).toBe(0);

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
    const page = await visit(server, '?dataset=grid');
    await settled(page);
    await enter(page, 'Size k', '61');
    expect(await shownIds(page, '#dpp')).toEqual([]);
    expect(await page.textContent('#error')).toBe((await server.sample({ dataset: 'grid', k: 61 })).body.detail);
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
