import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Frame, Page } from '@playwright/test';
import type { Lens } from './lens.js';

/** A page's source: `fib`, of size 3, has computed fib(5), and `mountPanel` is a global. */
export const EMBEDDING_SOURCE = `
  import { mountPanel } from 'lru-lens/panel';
  import { LruCache, memoize } from 'lru-lens';
  const fib = memoize((n) => (n < 2 ? n : fib(n - 1) + fib(n - 2)), { name: 'fib', maxSize: 3 });
  fib(5);
  Object.assign(window, { fib, mountPanel, LruCache, violations: [] });
  addEventListener('securitypolicyviolation', (event) => violations.push(event.effectiveDirective));
`;

/** Exports what a panel shows as an HTML file, and opens that file in a new tab. */
export async function exportAndOpenHtml(lens: Lens, panel: Page | Frame, downloads: Page): Promise<Page> {
  await panel.getByRole('button', { name: 'Export', exact: true }).click();
  await panel.getByRole('radio', { name: /^HTML file/ }).check();
  const [download] = await Promise.all([
    downloads.waitForEvent('download'),
    panel.getByRole('button', { name: 'Download' }).click(),
  ]);
  const directory = mkdtempSync(join(tmpdir(), 'lru-lens-html-'));
  try {
    const path = join(directory, download.suggestedFilename());
    await download.saveAs(path);
    return await lens.openPage({ url: pathToFileURL(path).href });
  } finally {
    rmSync(directory, { recursive: true });
  }
}
