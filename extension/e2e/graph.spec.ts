import { readFileSync } from 'node:fs';
import { getCacheItem } from './harness/panel-checks.js';
import { getButton } from './harness/panel-views.js';
import { expect, test } from './harness/test.js';

const PRELUDE = `
  import 'lru-lens/devtools';
  import { memoize } from 'lru-lens';
  const createFib = (name, maxSize) => {
    const fib = memoize((n) => (n < 2 ? n : fib(n - 1) + fib(n - 2)), { name, maxSize });
    return fib;
  };`;

async function openGraph(panel, cacheName) {
  await getCacheItem(panel, cacheName).click();
  await panel.getByRole('tab', { name: 'Calls' }).click();
  await getButton(panel, 'Graph').click();
  const graph = panel.getByRole('application', { name: 'Call graph' });
  const nodes = graph.locator('.lru-graph-node');
  return {
    graph,
    nodes,
    selected: graph.locator('[data-selected]'),
    footer: panel.locator('.lru-canvas-footer'),
  };
}

test('the graph draws a recursion as a tree and a DAG, at any moment, and exports it', async ({ lens }) => {
  const { panel, devtools } = await lens.open(`${PRELUDE}
    (window.fib = createFib('fib', 100))(6);
    (window.small = createFib('small', 2))(6);
    (window.load = memoize((url) => '</text><script>', { name: 'load' }))('/a?access_token=f8Zq2LmX91bTr7Kd0YhV');`);
  const { graph, nodes, selected, footer } = await openGraph(panel, 'fib');

  await test.step('a hit refers to its computation and counts what it saved', async () => {
    await expect(nodes).toHaveCount(11);
    await expect(graph.locator('.lru-graph-edge.reference')).toHaveCount(4);
    await nodes.filter({ hasText: 'saves 8' }).click();
    await expect(footer).toContainText(/fib\(4\) → 3 · hit.*Saved 8 calls/);
    await graph.press('o');
    await expect(footer).toContainText('fib(4) → 3 · computed');
    await getButton(panel, 'Tree').click();
    await expect(panel.getByRole('row', { selected: true })).toContainText('(4)3computed');
    await getButton(panel, 'Graph').click();
  });

  await test.step('the keyboard moves, collapses and travels in time', async () => {
    await graph.press('Space');
    await expect(nodes).toHaveCount(5);
    await expect(selected).toContainText('+6');
    await graph.press('ArrowDown');
    await graph.press('ArrowDown');
    await graph.press('ArrowRight');
    await expect(footer).toContainText('fib(2) → 1 · hit');
    await graph.press('ArrowLeft');
    await graph.press('Enter');
    await expect(nodes).toHaveCount(4);
    await expect(graph.locator('[data-active]')).toHaveCount(4);
    await getButton(panel, 'Back to live').click();
  });

  await test.step('evicted and recomputed nodes are marked', async () => {
    await getCacheItem(panel, 'small').click();
    await expect(nodes.filter({ hasText: '↻' }).first()).toBeVisible();
    await panel.getByLabel('Graph shape').selectOption('dag');
    await expect(nodes).toHaveCount(7);
    await expect(graph.locator('.lru-graph-edge')).toHaveCount(10);
    await expect(graph.locator('.lru-graph-tag', { hasText: /×\d evicted/ }).first()).toBeVisible();
  });

  await test.step('the export is a standalone document with text as text, and no credential', async () => {
    await getCacheItem(panel, 'load').click();
    await expect(nodes).toHaveCount(1);
    const [download] = await Promise.all([
      devtools.waitForEvent('download'),
      getButton(panel, 'Export as SVG').click(),
    ]);
    const svg = readFileSync(await download.path(), 'utf8');
    expect(svg).toMatch(/^<svg xmlns="http:\/\/www.w3.org\/2000\/svg".* viewBox=/);
    expect(svg).toContain('&lt;/text&gt;&lt;script&gt;');
    expect(svg).not.toMatch(/var\(|f8Zq|0YhV/);
  });
});

test('a graph of 100,000 calls is folded around the selection, and pans and zooms', async ({ lens }) => {
  const { page, panel, devtools } = await lens.open(`${PRELUDE}
    window.paths = memoize((i, j) => (i === 0 || j === 0 ? 1 : (paths(i - 1, j) + paths(i, j - 1)) % 1000), { name: 'paths', maxSize: Infinity });`);
  await getCacheItem(panel, 'paths').click();
  await page.evaluate('paths(224, 224)');
  await panel.getByRole('tab', { name: 'Calls' }).click();
  await expect(panel.locator('.lru-calls-summary')).toHaveText('100,353 calls');
  await panel.getByRole('treegrid').press('End');
  await panel.getByRole('treegrid').press('PageUp');
  const { graph, nodes, selected } = await openGraph(panel, 'paths');
  await expect(selected).toBeInViewport();
  // Only the visible nodes are in the document, and the export has all of them.
  expect(await nodes.count()).toBeLessThan(100);
  const [download] = await Promise.all([
    devtools.waitForEvent('download'),
    getButton(panel, 'Export as SVG').click(),
  ]);
  const svg = readFileSync(await download.path(), 'utf8');
  expect(svg.match(/lru-graph-node/g).length).toBeGreaterThan(200);
  expect(svg).toContain('callers');

  const before = await selected.boundingBox();
  await graph.press('a');
  await expect.poll(async () => (await selected.boundingBox()).x).toBeCloseTo(before.x + 80);
  await getButton(panel, 'Zoom to fit').click();
  await expect(nodes.first()).toBeInViewport();
  await expect(nodes.last()).toBeInViewport();
  await panel.getByLabel('Graph shape').selectOption('dag');
  await expect(panel.locator('.lru-calls-summary')).toHaveText('50,624 keys');
});
