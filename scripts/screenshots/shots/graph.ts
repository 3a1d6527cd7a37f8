import type { ScreenshotContext } from '../shot.js';

const PAGE = `
  import 'lru-lens/devtools';
  import { memoize } from 'lru-lens';
  const fib = memoize((n) => (n < 2 ? n : fib(n - 1) + fib(n - 2)), { name: 'fib' });
  fib(6);
`;

/** The screenshot in docs/guides/calls.md. */
export async function takeScreenshots({ lens, getImagePath }: ScreenshotContext): Promise<void> {
  const view = await lens.open(PAGE);
  const { panel } = view;
  await view.resize({ width: 1180, height: 600 });
  await panel.getByRole('tab', { name: 'Calls' }).click();
  await panel.getByRole('button', { name: 'Graph' }).click();
  await panel.locator('.lru-graph-node', { hasText: 'saves 8' }).click();
  await panel.getByRole('button', { name: 'Zoom to fit' }).click();
  await view.screenshot(getImagePath('graph'));
}
