import { expect } from '@playwright/test';
import { test } from './harness/test.js';

const STOCK = `
  import 'lru-lens/devtools';
  import { memoize } from 'lru-lens';
  const prices = [3, 2, 6, 5, 0, 3];
  const stock = memoize((i, k, holding) => {
    if (i === prices.length || k === 0) return 0;
    // The bug: a sale on day 3 earns one too many.
    const trade = holding ? prices[i] + (i === 3 ? 1 : 0) + stock(i + 1, k - 1, false) : stock(i + 1, k, true) - prices[i];
    return Math.max(trade, stock(i + 1, k, holding));
  }, { name: 'stock' });
  stock(0, 2, false);`;

function computeExpectedValues() {
  const prices = [3, 2, 6, 5, 0, 3];
  const computeMaxProfit = (i, k, holding) => {
    if (i === prices.length || k === 0) return 0;
    const trade = holding
      ? prices[i] + computeMaxProfit(i + 1, k - 1, false)
      : computeMaxProfit(i + 1, k, true) - prices[i];
    return Math.max(trade, computeMaxProfit(i + 1, k, holding));
  };
  const createArray = (length, createElement) => Array.from({ length }, (_, index) => createElement(index));
  return createArray(7, (i) =>
    createArray(3, (k) => [computeMaxProfit(i, k, false), computeMaxProfit(i, k, true)]),
  );
}

test('a table of three dimensions is sliced, and pasted values lead to the first wrong cell', async ({
  lens,
}) => {
  const { panel } = await lens.open(STOCK);
  const footer = panel.locator('.lru-canvas-footer output');
  const slice = panel.getByRole('combobox', { name: /=/ });
  await panel.getByRole('tab', { name: 'Key map' }).click();
  await expect(slice.locator('option:checked')).toHaveText('false');
  await expect(panel.getByRole('region', { name: 'Keys that do not fit the map' })).toHaveCount(0);

  await panel.getByRole('button', { name: 'Expected…' }).click();
  await panel.getByRole('radio', { name: 'Values' }).check();
  await panel
    .getByRole('textbox', { name: 'Values that you expected' })
    .fill(JSON.stringify(computeExpectedValues()));
  const firstMismatch = panel.getByRole('region', { name: 'First wrong cell' });
  await expect(firstMismatch).toContainText(
    'stock(3, 1, true). It should be 5. Every cell that it was computed from is right.',
  );
  await firstMismatch.getByRole('button').click();
  await expect(footer).toContainText('stock(3, 1, true) = 6: expected 5, cached');
  await expect(slice.locator('option:checked')).toHaveText('true');
  await expect(panel.getByRole('list', { name: 'Links' })).toContainText(
    'computed from 2 (1 in other slices)',
  );

  await panel.getByRole('combobox', { name: 'Columns' }).selectOption({ index: 2 });
  await panel.getByRole('application', { name: 'Key map' }).press('ArrowLeft');
  await expect(footer).toContainText('stock(3, 1, false) = 3');
});

test('in a narrow panel, two pasted columns are read as values and leave the map visible', async ({
  plain,
}) => {
  const page = await plain.openPage(`
    import { mountPanel } from 'lru-lens/panel';
    import { memoize } from 'lru-lens';
    const fib = memoize((n) => (n < 2 ? n : fib(n - 1) + fib(n - 2) + Number(n === 9)), { name: 'fib' });
    fib(10);
    document.body.style.cssText = 'margin: 0; height: 100vh';
    mountPanel(document.body);`);
  await page.setViewportSize({ width: 400, height: 480 });
  await page.getByRole('tab', { name: 'Key map' }).click();
  await page.getByRole('button', { name: 'Expected…' }).click();
  await page.getByRole('textbox', { name: /that you expected/ }).fill('n\tfib(n)\n7\t13\n8\t21\n9\t34');
  const map = page.getByRole('application', { name: 'Key map' });
  const getVisibleHeight = () =>
    map.evaluate(
      (element) =>
        new Promise((resolve) =>
          new IntersectionObserver(([entry]) => resolve(entry.intersectionRect.height)).observe(element),
        ),
    );
  await page
    .getByRole('region', { name: 'First wrong cell' })
    .getByRole('button', { name: 'fib(9)' })
    .click();
  await expect(page.locator('.lru-canvas-footer output')).toContainText('expected 34');
  await expect.poll(getVisibleHeight).toBeGreaterThanOrEqual(80);
});
