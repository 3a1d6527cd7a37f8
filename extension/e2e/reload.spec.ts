import { getButton } from './harness/panel-views.js';
import { expect, test } from './harness/test.js';

const PAGE = `
  import { mountPanel } from 'lru-lens/panel';
  import { memoize } from 'lru-lens';
  const loadCount = (sessionStorage.loadCount = Number(sessionStorage.loadCount ?? 0) + 1);
  window.scale = memoize((n) => n * loadCount, { name: 'scale' });
  scale(10);
  window.panel = mountPanel();`;

test('in a page, a recording and the run kept for Compare outlive reloads', async ({ plain }) => {
  const page = await plain.openPage(PAGE);
  await page.setViewportSize({ width: 1200, height: 900 });
  const callAndReload = (n) =>
    Promise.all([page.waitForEvent('load'), page.evaluate(`scale(${n}), location.reload()`)]);
  await getButton(page, 'Open the LRU panel').click();
  await page.getByRole('tab', { name: 'Compare' }).click();
  await getButton(page, 'Keep this run').click();
  await expect(page.getByRole('region', { name: 'Results' })).toContainText('none differs');
  await getButton(page, 'Record').click();
  await page.evaluate('panel.close()');
  await callAndReload(21);

  await test.step('the recording continues while the drawer is closed', async () => {
    await page.waitForFunction('panel.getMountedPanel()?.store.getState().timeline.log.end > 0');
    await callAndReload(22);
  });

  await getButton(page, 'Open the LRU panel').click();
  await expect(page.getByRole('row', { name: /scale\(10\)/ })).toContainText('1030');
  await getButton(page, 'Stop recording').click();
  const readRecordedValues = () =>
    page.evaluate(() => {
      const { log } = panel.getMountedPanel().store.getState().timeline;
      return [...new Set(Array.from({ length: log.end }, (_, index) => log.getValue(index)))].filter(Boolean);
    });
  await expect.poll(readRecordedValues).toEqual([21, 20, 44, 30]);

  await page.reload();
  await expect(getButton(page, 'Record')).toBeVisible();
  await getButton(page, 'Last recording').click();
  await expect.poll(readRecordedValues).toEqual([21, 20, 44, 30]);
});
