import { expect } from '@playwright/test';
import { test } from './harness/test.js';

const PAGE = `
  import 'lru-lens/devtools';
  import { memoize } from 'lru-lens';
  const fixed = location.hash === '#fixed';
  const fib = memoize((n) => (n < 2 ? (fixed ? n : 1) : fib(n - 1) + fib(n - 2)), { name: 'fib', maxSize: fixed ? 99 : 2 });
  fib(20);`;

test('a baseline run is compared with the page after a reload', async ({ lens }) => {
  const { panel, page } = await lens.open(PAGE);
  await panel.getByRole('tab', { name: 'Compare' }).click();
  await panel.getByRole('button', { name: 'Keep this run' }).click();
  const first = panel.getByRole('region', { name: 'First difference' });
  await expect(first).toContainText('The runs agree throughout');

  await page.evaluate("location.hash = 'fixed'");
  await page.reload();
  await expect(first).toContainText('Before, fib(0) returned 1. After, fib(0) returned 0.');
  await expect(panel.getByRole('region', { name: 'Change in findings' })).toContainText('Fixed in fib');
  await expect(panel.getByRole('table', { name: 'Change by cache' })).toContainText('→ 21');
  await expect(panel.getByRole('row', { name: /fib\(20\)/ })).toContainText('109466765');

  await panel
    .getByLabel('Earlier trace')
    .setInputFiles({ name: 'keys.txt', mimeType: 'text/plain', buffer: Buffer.from('a\nb') });
  await expect(panel.getByRole('alert')).toContainText(
    'Could not open keys.txt. Line 1: this is not an LRU Lens trace',
  );
  await expect(first).toContainText('fib(0) returned 1');
});
