import { PACKAGE_VERSION, PROTOCOL_VERSION } from '../../runtime/protocol/index.js';
import { createCacheSource } from './harness/cache-source.js';
import { expectKeys } from './harness/panel-checks.js';
import { expect, test } from './harness/test.js';

test('the panel names both versions of a mismatch, with or without a matching runtime', async ({ lens }) => {
  const protocol = PROTOCOL_VERSION + 1;
  const hello = { lruLens: protocol, to: 'panel', source: 'newer', type: 'hello', version: '9.1.0' };
  const { page, panel } = await lens.open({
    source: `postMessage(${JSON.stringify(hello)}, '*')`,
    files: { 'present.ts': createCacheSource('users', [1]) },
  });
  const versions = `lru-lens 9.1.0 (protocol ${protocol}), and this panel is ${PACKAGE_VERSION} (protocol ${PROTOCOL_VERSION})`;
  await expect(panel.getByRole('heading', { name: 'Version mismatch' })).toBeVisible();
  await expect(panel.getByText(versions)).toBeVisible();

  await page.evaluate(`void import('./present.js')`);
  await expectKeys(panel, [1]);
  await expect(panel.getByText('Version mismatch: some caches are not shown.')).toContainText(versions);

  await page.goto(await lens.site.add(createCacheSource('next', [2])));
  await expectKeys(panel, [2]);
  await expect(panel.getByText('Version mismatch')).toHaveCount(0);
});
