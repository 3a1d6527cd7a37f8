import { expect, type Frame, type Locator } from '@playwright/test';
import type { DevToolsWindow } from './devtools-window.js';

export function getToolbarButton(panel: Frame, name: string | RegExp): Locator {
  return panel.getByRole('toolbar', { name: 'Panel' }).getByRole('button', { name });
}

/** Clicks Instrument and reload, and waits for the page's next `load` event. */
export async function instrumentAndReload({ panel, page }: DevToolsWindow): Promise<void> {
  await Promise.all([
    page.waitForEvent('load', { timeout: 90_000 }),
    getToolbarButton(panel, 'Instrument and reload').click(),
  ]);
}

/** Opens the list of scripts, waits until it has each of `texts`, and closes it. */
export async function expectListed(panel: Frame, ...texts: (string | RegExp)[]): Promise<void> {
  await getToolbarButton(panel, /^Instrumented/).click();
  const list = panel.getByRole('dialog', { name: 'Instrumented scripts' });
  for (const text of texts) await expect(list).toContainText(text);
  await list.press('Escape');
}

/** Returns a script that declares the memoized function `name`, calls it, and stores 55 in `results[name]`. */
export function createMemoScript(name: string): string {
  return `
    const ${name}Memo = {};
    function ${name}(n) {
      if (n in ${name}Memo) return ${name}Memo[n];
      return (${name}Memo[n] = n < 2 ? n : ${name}(n - 1) + ${name}(n - 2));
    }
    (globalThis.results ??= {}).${name} = ${name}(10);
  `;
}
