import { rmSync } from 'node:fs';
import { DevServer } from './harness/dev-server.js';
import { INSTALL_TIMEOUT_MS, InstalledPackage } from './harness/installed-package.js';
import { editValue, expectKeys, expectValues, getCacheItem } from './harness/panel-checks.js';
import { getSummary } from './harness/panel-views.js';
import { expect, test } from './harness/test.js';

const createStairsSource = (base) => `const memo = [];

  export function stairs(n) {
    if (n < 2) return ${base};
    return (memo[n] ??= stairs(n - 1) + stairs(n - 2));
  }`;

const SITE = {
  'next.config.js': `import withLruLens from 'lru-lens/next';
    export default withLruLens({});`,
  'app/layout.jsx': 'export default ({ children }) => <html lang="en"><body>{children}</body></html>;',
  'app/stairs.js': createStairsSource(1),
  'app/page.jsx': `'use client';
    import { createSelector } from '@reduxjs/toolkit';
    import { memo, useMemo, useState } from 'react';
    import { stairs } from './stairs.js';

    const selectShout = createSelector([(state) => state.word], (word) => word.toUpperCase());
    const Badge = memo(({ label }) => <i>{label}</i>);

    export default function Page() {
      const [clicks, setClicks] = useState(0);
      const doubled = useMemo(() => clicks * 2, [clicks]);
      return (
        <>
          <button type="button" onClick={() => setClicks(clicks + 1)}>
            {selectShout({ word: 'tea' })} {stairs(4)} after {clicks}
          </button>
          <Badge label="new" /> <output>{doubled}</output>
        </>
      );
    }`,
};

test.describe.configure({ timeout: INSTALL_TIMEOUT_MS });

test.describe('a Next.js application', () => {
  test.skip(!process.env.CI, 'Next.js is installed for the test, so only .ci/run does it.');
  let site: InstalledPackage;
  test.beforeAll(() => {
    test.setTimeout(INSTALL_TIMEOUT_MS);
    site = new InstalledPackage('tarball', {
      packages: ['next@16.5.3', 'react', 'react-dom', '@reduxjs/toolkit'],
    });
  });
  test.afterAll(() => site?.remove());

  for (const bundler of ['turbopack', 'webpack']) {
    test(`is watched, edited and hot reloaded under ${bundler}`, async ({ lens }) => {
      rmSync(site.getPath('.next'), { recursive: true, force: true });
      site.write(SITE);
      const next = ['node_modules/next/dist/bin/next', 'dev', `--${bundler}`];
      const server = new DevServer(site.directory, [...next, '--hostname', '127.0.0.1', '--port', '0']);
      try {
        const url = await server.url;
        // The first request compiles the page, which may outlast a navigation's time limit.
        expect(await (await fetch(url)).text()).toContain('TEA');
        const { page, panel } = await lens.open({ url });
        const button = page.getByRole('button', { name: 'TEA' });

        await getCacheItem(panel, 'selectShout').click();
        await expect(panel.getByRole('button', { name: 'page.jsx:6' })).toBeVisible();
        await getCacheItem(panel, 'stairs').click();
        await expect(panel.getByRole('button', { name: 'stairs.js:3' })).toBeVisible();
        await expectKeys(panel, ['stairs(4)', 'stairs(3)', 'stairs(2)']);

        await editValue(panel, 0, '77');
        await expectValues(panel, [77, 3, 2]);
        await button.click();
        await expect(button).toHaveText('TEA 77 after 1');

        await expect(page.getByRole('status')).toHaveText('2');
        await getCacheItem(panel, 'Page.doubled').click();
        await expect(getSummary(panel)).toContainText(/Hits 0 Misses 2 .*Instances 1/);
        await getCacheItem(panel, 'Badge').click();
        await expect(getSummary(panel)).toContainText(/Hits 1 Misses 1 .*Instances 1/);
        const messages = (await page.consoleMessages()).map((message) => message.text());
        expect(messages.filter((text) => /hydrat/i.test(text))).toEqual([]);
        expect(await page.pageErrors()).toEqual([]);
        await getCacheItem(panel, 'stairs').click();

        site.write({ 'app/stairs.js': createStairsSource(2) });
        await expect(button).toHaveText('TEA 10 after 1');
        await expectValues(panel, [10, 6, 4]);
        await expect(getCacheItem(panel, 'stairs')).toHaveCount(1);
        await expect(getCacheItem(panel, 'Disposed')).toBeVisible();
      } finally {
        await server.stop();
      }
    });
  }
});
