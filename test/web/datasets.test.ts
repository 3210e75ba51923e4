import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { circle } from '../support/app.js';
import { button, enter, GRID, inChromium, ownServer, PATIENCE, settled, shownIds, visit } from './playground.js';

async function drop(page: Page, name: string, content: string) {
  const dataTransfer = await page.evaluateHandle(
    (file) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([file.content], file.name));
      return transfer;
    },
    { name, content },
  );
  await page.dispatchEvent('h1', 'drop', { dataTransfer });
}

const opened = (page: Page, name: string) => page.waitForURL((url) => url.searchParams.get('dataset') === name);

inChromium('datasets', () => {
  test('an empty server offers an example, and shows the progress of its upload', async () => {
    const page = await visit(await ownServer());
    const phases = await page.evaluateHandle(() => {
      const seen = [];
      const record = (changes) => seen.push(...changes.map(({ addedNodes }) => addedNodes[0].textContent));
      new MutationObserver(record).observe(document.querySelector('#upload-phase'), { childList: true });
      return seen;
    });
    await button(page, 'Try the example').click();
    await opened(page, 'example-paints');
    expect(await shownIds(page, '#dpp')).toHaveLength(8);
    expect(await page.locator('#dpp li .swatch').count()).toBe(8);
    expect(await phases.jsonValue()).toEqual(
      expect.arrayContaining(['Uploading, 100%', 'Reading the file…', expect.stringMatching(/^Preparing: \w+/)]),
    );
  });

  test('a bad file is explained, and a dataset is replaced only when the button says so', async () => {
    const server = await ownServer();
    const page = await visit(server);
    await settled(page);
    const failure = () => page.locator('#upload-error:not(:empty)').textContent();
    const ragged = '[[1, 2], [3]]';
    await page.setInputFiles('#file', { name: 'ragged.json', mimeType: 'text/plain', buffer: Buffer.from(ragged) });
    await button(page, 'Upload').click();
    expect(await failure()).toBe((await server.put('ragged', ragged)).body.detail);

    await drop(page, 'matrix.json', '[[1, 2], [2, 1]]');
    await page.selectOption('#upload-kernel', 'precomputed');
    await button(page, 'Upload').click();
    expect(await failure()).toMatch(/semidefinite/);

    await server.put('my-grid', circle(5));
    await drop(page, 'my grid.json', JSON.stringify(GRID));
    await page.fill('#upload-options', 'bandwidth=2');
    await button(page, 'Upload').click();
    expect(await failure()).toContain('my-grid exists');
    expect((await server.get('/datasets/my-grid')).body.version).toBe(1);
    await button(page, 'Replace the dataset').click();
    await opened(page, 'my-grid');
    expect(await shownIds(page, '#dpp')).toHaveLength(8);
    expect((await server.get('/datasets/my-grid')).body).toMatchObject({ items: 60, kernel: { bandwidth: 2 } });
  });

  test('reads a subsample under a rate limit, places slates from beyond it, and notices a replacement', async () => {
    const server = await ownServer({ rateLimit: { requests: 35, seconds: 1 } });
    const items = circle(450).map(({ id, vector }) => ({
      id: `${id}/?#%`,
      vector: [...vector, ...Array(998).fill(0)],
    }));
    await server.put('ring', items, { bandwidth: '0.3', maxK: '12' });
    await server.put('other', circle(6));
    const page = await visit(server, '?dataset=ring');
    expect(await shownIds(page, '#dpp')).toHaveLength(8);
    expect(await page.textContent('#about')).toContain('the best 200 of 450 items');
    expect(await page.locator('#dpp circle').count()).toBe(8);

    await page.selectOption('#dataset', 'other');
    expect(await shownIds(page, '#dpp')).toHaveLength(3);
    await expect.poll(async () => (await server.put('other', GRID)).status, PATIENCE).toBe(200);
    await button(page, 'Draw again').click();
    expect(await shownIds(page, '#dpp')).toEqual(Array(8).fill(expect.stringMatching(/^\d,\d$/)));
  });

  test('asks for the key, again when it is wrong or may only read, and keeps it out of the curl command', async () => {
    const keys = { apiKey: 'key-that-may-write', readKey: 'key-that-may-read' };
    const server = await ownServer(keys);
    await server.put('grid', GRID);
    const page = await visit(server);
    await button(page, 'Cancel').click();
    await button(page, 'Try again').click();
    await enter(page, 'API key', 'mistyped');
    await page.getByText("not one of this server's").waitFor();
    await enter(page, 'API key', keys.readKey);
    expect(await shownIds(page, '#dpp')).toHaveLength(8);
    expect(await page.textContent('#curl')).toContain('-H "Authorization: Bearer $DPP_API_KEY"');

    page.once('dialog', (dialog) => dialog.accept());
    await page.click('#top li:first-child .remove');
    await page.getByText('This key can look, but not change').waitFor();
    await button(page, 'Cancel').click();
    await page.getByText('Nothing was changed').waitFor();

    await drop(page, 'grid.json', JSON.stringify(GRID));
    await button(page, 'Upload').click();
    await page.getByText('This key can look, but not change').waitFor();
    await enter(page, 'API key', keys.apiKey);
    await opened(page, 'grid-2');
    expect(await shownIds(page, '#dpp')).toHaveLength(8);
    expect(await page.content()).not.toContain('key-that-may');
  });
});
