import type { ScreenshotContext } from '../shot.js';

export async function takeScreenshots({ lens, getImagePath }: ScreenshotContext): Promise<void> {
  const view = await lens.open(`
    import 'lru-lens/devtools';
    import { memoize } from 'lru-lens';
    const thumbnail = memoize((id) => 'photo-' + id, { name: 'thumbnail', maxSize: 300 });
    for (let index = 0; index < 30000; index++) thumbnail(Math.floor(6000 ** Math.abs((Math.sin(index) * 1e4) % 1)));
    const p = memoize((n) => {
      let sum = n === 0 ? 1 : 0;
      for (let k = 1; k <= n; k++) {
        const steps = [(k * (3 * k - 1)) / 2, (k * (3 * k + 1)) / 2].filter((step) => step <= n);
        for (const step of steps) sum -= (-1) ** k * p(n - step);
      }
      return sum;
    }, { name: 'p', maxSize: 32 });
    p(40);
  `);
  const { panel } = view;
  await view.resize({ width: 1200, height: 400 });
  await panel.getByRole('tab', { name: 'Sizing' }).click();
  for (const [cache, size, name] of [
    ['thumbnail', '1,200', 'sizing'],
    ['p', '24', 'sizing-recursion'],
  ]) {
    await panel.getByRole('treeitem', { name: new RegExp(`^${cache}\\b`) }).click();
    await panel.getByLabel('Size to try').fill(size);
    await panel.getByText(`; ${size} would`).waitFor();
    await view.screenshot(getImagePath(name));
  }
}
