import { test } from './harness/shop-test.js';
import { expect } from './harness/test.js';

const FILES = {
  'src/main.tsx': `import { walk } from './walk.js'; document.title = String([...walk(3)]); // no line break`,
  'src/walk.js': `const memo = {};
    export function* walk(n) {
      if (memo[n] === undefined) memo[n] = n < 1 ? 0 : [...walk(n - 1)][0] + 1;
      yield memo[n];
      return memo[n];
    }`,
};

for (const bundler of ['Vite', 'webpack']) {
  test(`under ${bundler}, the empty state says what was scanned and skipped`, async ({
    lens,
    serve,
    shop,
  }) => {
    shop.write(FILES);
    const { page, panel } = await lens.open({ url: await serve(bundler).url });
    await expect(page).toHaveTitle('3');
    const emptyState = panel.locator('.lru-empty');
    await expect(emptyState).toContainText('The plugin is running.');
    await expect(emptyState).not.toContainText('lru-lens/vite');
    await expect(emptyState).toContainText('src/walk.js:2 walk has a memo table, but it is a generator.');
    await panel.getByText('Scanned 2 files').click();
    await expect(emptyState.getByText('src/main.tsx')).toBeVisible();
    await panel.getByText('Unsupported patterns').click();
    await expect(emptyState.getByText('bottom-up loop')).toBeVisible();
  });
}
