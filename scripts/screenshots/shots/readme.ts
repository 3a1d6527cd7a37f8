import { expect } from '@playwright/test';
import { DemoPage } from '../../../extension/e2e/harness/demo-page.js';
import type { ScreenshotContext } from '../shot.js';

/** The README's screenshot: the partition recursion in a cache too small for it, with one entry's history. */
export async function takeScreenshots({ lens, demoUrl, getImagePath }: ScreenshotContext): Promise<void> {
  const view = await lens.open({ url: `${demoUrl}?panel=off#partitions` });
  const { page, panel } = view;
  const demo = new DemoPage(page);
  await demo.output.getByText('37338').waitFor();
  await demo.evaluate('const fib = memoize((n) => (n < 2 ? n : fib(n - 1) + fib(n - 2))); fib(30)', '832040');
  await demo.evaluate(
    'const paths = memoize((x, y) => (x * y === 0 ? 1 : paths(x - 1, y) + paths(x, y - 1))); paths(6, 6)',
    '924',
  );
  await panel.getByRole('treeitem', { name: /^paths/ }).waitFor();
  await view.resize({ width: 1200, height: 600 });
  await panel.getByRole('grid', { name: 'Entries' }).getByText('p(25)', { exact: true }).click();
  await expect(panel.getByRole('region', { name: 'Summary' })).toContainText('Memory ≈', { timeout: 20_000 });
  await view.screenshot(getImagePath('panel'));
  await view.setTheme('dark');
  await view.screenshot(getImagePath('panel-dark'));
}
