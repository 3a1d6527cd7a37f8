import { spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  appendFileSync,
  cpSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { BROWSER_ENV_VARIABLE } from '../../scripts/find-browser.js';
import { ROOT } from '../../scripts/paths.js';
import { DemoPage } from './harness/demo-page.js';
import { expect, test } from './harness/test.js';

const SOURCES = [
  'demo',
  'extension',
  'runtime',
  'scripts',
  'tools',
  'LICENSE',
  'package.json',
  'tsconfig.json',
];
const SUMMARY = 'extension/panel/features/summary/cache-summary';

/** Runs a script of `npm start` or `npm run dev` in a copy of the sources, which it may edit or build in. */
async function withServer(script, use) {
  const root = mkdtempSync(join(tmpdir(), 'lru-lens-dev-'));
  for (const name of SOURCES) cpSync(join(ROOT, name), join(root, name), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules'), join(root, 'node_modules'), 'junction');
  const server = spawn(process.execPath, ['--import', 'tsx', script], {
    cwd: root,
    // With no such browser, `npm start` only prints its address.
    env: { ...process.env, [BROWSER_ENV_VARIABLE]: join(root, 'no-browser') },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  try {
    const [url] = /http:\S+\//.exec(await once(server.stdout, 'data'));
    await use(url, root);
  } finally {
    server.kill();
    await once(server, 'exit');
    rmSync(root, { recursive: true });
  }
}

test('npm start serves the playground, and links to the shop, which has a panel with no extension', async ({
  plain,
}) => {
  test.slow();
  await withServer('scripts/start.ts', async (url) => {
    const demo = new DemoPage(await plain.openPage({ url: 'about:blank' }));
    const { page } = demo;
    await page.setViewportSize({ width: 1400, height: 1000 });
    await page.goto(url);
    await demo.expectCounts(13, 11);
    await page.getByRole('link', { name: 'React shop' }).click();
    await page.getByRole('button', { name: 'Open the LRU panel' }).click({ timeout: 60_000 });
    await expect(page.getByRole('treeitem', { name: /^select/ }).first()).toBeVisible();
    expect(demo.errors).toEqual([]);
  });
});

test('npm run dev applies an edited component and style sheet without reloading the page', async ({
  plain,
}) => {
  await withServer('scripts/dev.ts', async (url, root) => {
    const demo = new DemoPage(await plain.openPage({ url: 'about:blank' }));
    await demo.page.setViewportSize({ width: 1400, height: 1000 });
    await demo.page.goto(url);
    const summary = demo.panel.getByRole('region', { name: 'Summary' });
    await expect(summary).toContainText('Evictions', { timeout: 60_000 });
    await demo.page.evaluate('window.isFirstLoad = true');

    const component = join(root, `${SUMMARY}.tsx`);
    writeFileSync(component, readFileSync(component, 'utf8').replace(/(?<=[">])Evictions/, 'Removals'));
    await expect(summary).toContainText('Removals');
    appendFileSync(join(root, `${SUMMARY}.css`), '[aria-label="Summary"] { letter-spacing: 3px; }');
    await expect(summary).toHaveCSS('letter-spacing', '3px');

    expect(await demo.page.evaluate('window.isFirstLoad')).toBe(true);
    expect(demo.errors).toEqual([]);
  });
});
