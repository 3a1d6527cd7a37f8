import type { ScreenshotContext } from '../shot.js';

/** The bug that docs/guides/debugging.md follows: p(50) in a cache of 32. */
export async function takeScreenshots({ lens, getImagePath }: ScreenshotContext): Promise<void> {
  const view = await lens.open(`
    import 'lru-lens/devtools';
    import { createPartitions } from './runtime/trace/fixtures/recursions.js';
    window.p = createPartitions(32);
    p(50);
  `);
  const { panel } = view;
  const openTab = (name: RegExp): Promise<void> => panel.getByRole('tab', { name }).click();
  const pressButton = (name: string): Promise<void> =>
    panel.getByRole('button', { name, exact: true }).click();
  const saveScreenshot = async (name: string): Promise<void> => {
    await view.devtools.mouse.move(0, 0);
    await view.screenshot(getImagePath(`debugging-${name}`));
  };
  await view.resize({ width: 1100, height: 380 });

  await openTab(/Findings \(1\)/);
  await saveScreenshot('finding');

  await openTab(/Calls/);
  await pressButton('Flame chart');
  await saveScreenshot('flame');

  await pressButton('Tree');
  await panel.getByLabel('Calls shown').selectOption('recomputations');
  await panel.getByRole('treegrid').getByText('p(12)').first().click();
  await panel.getByLabel('Calls shown').selectOption('all');
  await saveScreenshot('calls');

  await panel.getByRole('treegrid').press('Enter');
  await openTab(/Key map/);
  await saveScreenshot('key-map');

  const stale = await lens.open(`
    import 'lru-lens/devtools';
    import { memoize } from 'lru-lens';
    let coins = [2];
    window.ways = memoize((n) => (n > 0 ? coins.reduce((sum, coin) => sum + ways(n - coin), 0) : +!n), { name: 'ways' });
    for (let n = 1; n <= 6; n++) ways(n);
    coins = [2, 3];
  `);
  await stale.resize({ width: 1000, height: 470 });
  await stale.panel.getByRole('tab', { name: 'Findings' }).click();
  for (const name of ['Verify', 'Run again and compare'])
    await stale.panel.getByRole('button', { name }).click();
  await stale.panel.getByRole('article').waitFor();
  await stale.devtools.mouse.move(0, 0);
  await stale.screenshot(getImagePath('debugging-verify'));
}
