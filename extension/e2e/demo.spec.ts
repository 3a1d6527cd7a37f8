// The playground's examples. The counts of the recursions and of the sample log are those of CPython's
// functools.lru_cache.

import { readFileSync } from 'node:fs';
import { BUG_GROUPS } from '../../demo/catalog/findings.js';
import { type DemoServer, serveDemo } from '../../scripts/serve-demo.js';
import { DemoPage } from './harness/demo-page.js';
import { editValue, expectKeys, getCacheItem } from './harness/panel-checks.js';
import { expect, test } from './harness/test.js';

let server: DemoServer;
let demo: DemoPage;

test.beforeAll(async ({ sharedPlain }) => {
  server = await serveDemo(0);
  demo = new DemoPage(await sharedPlain.openPage({ url: 'about:blank' }));
  await demo.page.setViewportSize({ width: 1400, height: 1000 });
  await demo.page.goto(server.url);
});
test.afterEach(() => expect(demo.errors.splice(0)).toEqual([]));
test.afterAll(async ({ sharedPlain }) => {
  await sharedPlain.reset();
  await server.close();
});

const quoteKeys = (keys) => [...keys].map((key) => `"${key}"`);

async function openExample(title, output) {
  await demo.open(title);
  await expect(demo.output).toContainText(output);
}

async function expectCounts(hits, misses) {
  await demo.panel.getByRole('tab', { name: 'Entries' }).click();
  await demo.expectCounts(hits, misses);
}

test('stepping moves, puts and evicts, and an edit in the panel reaches the code', async () => {
  await openExample('LRU, step by step', 'Book D');
  await expectKeys(demo.page, quoteKeys('DACB'));
  await demo.press("read('E')");
  await demo.press("read('F')");
  await expectKeys(demo.page, quoteKeys('FEDAC'));
  await editValue(demo.page, 4, '"A sequel"');
  await demo.evaluate("read('C')", 'A sequel');
  await expectKeys(demo.page, quoteKeys('CFEDA'));
});

test('the recursions have their counts, also when edited', async () => {
  await openExample('Fibonacci', '6765');
  await expect(demo.panel.getByRole('tabpanel', { name: 'Calls' })).toBeVisible();
  const source = readFileSync(new URL('../../demo/examples/fibonacci.ts', import.meta.url), 'utf8');
  for (const [maxSize, hits, misses] of [
    [0, 0, 21_891],
    [2, 344, 1657],
    [3, 18, 21],
  ]) {
    await demo.run(source.replace('128', maxSize));
    await expectCounts(hits, misses);
  }
  await openExample('Integer partitions', '37338');
  await expectCounts(466, 99);
  await openExample('Edit distance', '5');
  await expectCounts(36, 40);
  await openExample('Very deep recursion', '988094463');
  await expectCounts(19_998, 20_001);
  await openExample('A Node script', '17');
  await expect(demo.panel.getByRole('tabpanel', { name: 'Key map' })).toBeVisible();
});

test('a log replays', async () => {
  await openExample('Replay a log', '20000 accesses');
  await expectCounts(12_824, 7176);
  await demo.expectFindings(0);
  await demo.press('Input');
  await demo.page.getByRole('textbox', { name: 'Standard input' }).fill('7\r\n007\r\n7\r\n');
  await demo.press('Run');
  await expectKeys(demo.page, ['"7"', '"007"']);
});

test('each bug has a finding, and its fixed version has none', async () => {
  test.slow();
  for (const { id } of BUG_GROUPS.flatMap((group) => group.examples)) {
    await test.step(id, async () => {
      await demo.page.goto(`${server.url}#${id}`);
      await expect(demo.editor).toContainText('// The bug');
      if (id === 'stale') {
        await demo.panel.getByRole('button', { name: 'Verify' }).click();
        await demo.panel.getByRole('button', { name: 'Run again and compare' }).click();
      }
      await expect(demo.panel.getByRole('article').first()).toBeVisible();
      await demo.page.getByRole('link', { name: 'Fixed', exact: true }).click();
      await expect(demo.editor).toContainText('// The fix');
      await expect(demo.status).toHaveText('Ready');
      await expect(demo.panel.getByText('No findings')).toBeVisible();
      await expect(demo.output.locator('[data-kind=error]')).toHaveCount(0);
    });
  }
});

test('Verify compares a local table with the uncached recursion', async () => {
  await demo.run(`function countPaths(rows, columns) {
    const memo = new Map();
    const count = (i, j) => {
      if (i === 0 || j === 0) return 1;
      if (!memo.has(i + j)) memo.set(i + j, count(i - 1, j) + count(i, j - 1));
      return memo.get(i + j);
    };
    return count(rows, columns);
  }
  console.log('paths', countPaths(4, 4));`);
  await demo.expectOutput('paths');
  await demo.panel.getByRole('tab', { name: 'Findings' }).click();
  const verify = demo.panel.getByRole('region', { name: 'Verify' });
  if (!(await verify.isVisible())) await demo.panel.getByRole('button', { name: 'Verify' }).click();
  await verify.getByRole('button', { name: 'Run again and compare' }).click();
  await expect(verify.getByRole('status')).toHaveText(/^The cache changes a result\./);
  await expect(verify.getByRole('row').last()).toContainText('count(2, 2)');
  await expect(demo.panel.getByRole('article').first()).toContainText('proven');
});

test('a resize from a finding applies to the next call, and quick runs leave one full panel', async () => {
  await demo.open('Thrashing');
  await demo.panel.getByRole('button', { name: 'Resize to 40' }).click();
  await demo.press('drawFrames()');
  await expectCounts(312, 328);

  await demo.page.goto(`${server.url}#dropped-table`);
  await demo.expectOutput('21');
  await demo.page.getByRole('button', { name: 'Run', exact: true }).click({ clickCount: 3, delay: 30 });
  await demo.expectOutput('21');
  await demo.expectFindings(1);
  // The tables of one run, and none from the two that it replaced.
  await expect(getCacheItem(demo.page, 'fib')).toHaveText([/×51/]);
});

test('the options of memoize', async () => {
  await openExample('Structural keys', 'Sizing a cache');
  await expectCounts(1, 1);
  await openExample('Weak keys', '499.99');
  await expectCounts(1, 2);
  await openExample('Mutation checks', 'cake');
  await demo.expectFindings(2);
  await openExample('Async functions', 'request: 1');
  await demo.evaluate('await loadUser(5)', 'No user 5 (request 2)');
  await expectCounts(2, 2);
  await openExample('Expiry', 'quote no. 1');
  await expectKeys(demo.page, ['getQuote("gold")']);
  await openExample('@memoized methods', '420 574');
  await expect(getCacheItem(demo.page, 'Grid').first()).toContainText('Grid.paths ×2');
  await openExample('Persistence', /78498 \{\s+hits: 1,\s+misses: 0/);
});

test('the caches of other libraries', async () => {
  await openExample('lru-cache', '5 pages');
  await demo.press("renderPage('/report', 600).length");
  await expectKeys(demo.page, quoteKeys(['/report', '/blog', '/']));
  await openExample('A plain Map', '111');
  await demo.evaluate('countSteps(54)', '112');
  await expectCounts(1, 112);
  await openExample('lodash memoize', 'hello-world');
  await expectCounts(1, 2);
  await openExample('micro-memoize', '18446744073709551616n');
  await expectKeys(demo.page, ['power(7, 10)', 'power(5, 20)', 'power(2, 64)', 'power(3, 40)']);
});

test('each awkward value can be opened, and the program is undisturbed', async () => {
  await openExample('Awkward values', '21 entries');
  const grid = demo.panel.getByRole('grid', { name: 'Entries' });
  await grid.getByRole('gridcell').nth(1).click();
  await expect(grid).toContainText('<img src=x onerror=alert(1)>');
  for (let row = 2; row <= 21; row++) {
    await demo.page.keyboard.press('ArrowDown');
    await expect(grid.getByRole('row', { selected: true }).getByRole('gridcell').first()).toHaveText(
      String(row),
    );
  }
  await expect(demo.panel.locator('img')).toHaveCount(0);
  await demo.evaluate('[getterRunCount]', '[ 0 ]');
});

test('in real DevTools, the panel edits the playground, and follows it to the next example', async ({
  lens,
}) => {
  const { page, panel } = await lens.open({ url: `${server.url}?panel=off#steps` });
  const inTab = new DemoPage(page);
  await expectKeys(panel, quoteKeys('DACB'));
  await editValue(panel, 0, '"A sequel"');
  await inTab.evaluate("read('D')", 'A sequel');

  await page.evaluate(() => location.assign('#thrashing'));
  await panel.getByRole('tab', { name: 'Findings (1)' }).click();
  await page.evaluate(() => location.assign('#ttl'));
  await expect(getCacheItem(panel, 'getQuote')).toBeVisible();
  await expect(panel.getByText('No findings')).toBeVisible();
  await panel.getByText('1 finding in disposed caches').click();
  await expect(panel.getByRole('article')).toContainText('evicted and recomputed');
  expect(inTab.errors).toEqual([]);
});
