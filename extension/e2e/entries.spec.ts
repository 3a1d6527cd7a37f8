import { hasSharedTraces, readSharedTraceText } from '../../runtime/trace/fixtures/shared-traces.js';
import { expectHits, expectKeys } from './harness/panel-checks.js';
import {
  getCells,
  getGrid,
  getNodeKeys,
  getRecencyList,
  getSummary,
  readColumn,
} from './harness/panel-views.js';
import { expect, test } from './harness/test.js';

const createPageSource = (options: string) => `
  import 'lru-lens/devtools';
  import { LruCache } from 'lru-lens';
  window.cache = new LruCache(${options});
  window.use = (...keys) => { for (const key of keys) cache.get(key) ?? cache.set(key, key); };
`;

test("web07 at maxSize 1,200 shows 39,314 hits and the cache's true order", async ({ lens }) => {
  test.skip(!hasSharedTraces, '../shared/traces is absent');
  const files = { 'web07.txt': readSharedTraceText('web07') };
  const view = await lens.open({ source: createPageSource("{ name: 'web07', maxSize: 1200 }"), files });
  const { panel } = view;
  const order: string[] = await view.page.evaluate(`fetch('web07.txt').then(async (response) => {
    for (const key of (await response.text()).trim().split('\\n')) use(key);
    return [...cache.keys()].map((key) => JSON.stringify(key));
  })`);

  await expect(getSummary(panel)).toContainText(
    'Hits 39,314 Misses 36,804 Evictions 35,604 Size 1,200 / 1,200',
  );
  expect(await readColumn(getGrid(panel, 'Entries'), 2)).toEqual(order);
  const drawn = await getNodeKeys(panel).allTextContents();
  expect(drawn.length).toBeGreaterThan(5);
  expect(drawn).toEqual(order.slice(0, drawn.length));
  await expect(panel.getByTitle('Go to the next out entry')).toContainText(order[1199]);
  await panel.getByTitle('Go to the next out entry').click();
  await expect(getNodeKeys(panel).last()).toHaveText(order[1199]);
});

test('200,000 events in one tick leave 100,000 entries in order, at both ends and under a filter', async ({
  lens,
}) => {
  const view = await lens.open(createPageSource("{ name: 'large', maxSize: 100000 }"));
  const { panel } = view;
  const entries = getGrid(panel, 'Entries');
  await expect(getSummary(panel)).toContainText('Size 0 / 100,000');
  await view.page.evaluate('for (let key = 0; key < 100000; key++) use(key); use(5)');
  await expect(getSummary(panel)).toContainText('Hits 1 Misses 100,000 Evictions 0 Size 100,000 / 100,000');
  await expect(panel.getByText(/dropped/)).toHaveCount(0);
  expect((await getCells(entries, 2).allTextContents()).slice(0, 3)).toEqual(['5', '99999', '99998']);
  expect(await entries.getByRole('row').count()).toBeLessThan(60);

  await entries.press('End');
  await expect(entries.getByRole('row', { selected: true })).toBeInViewport();
  await expect(getCells(entries.getByRole('row', { selected: true }), 1)).toHaveText('100,000');
  await expect(getRecencyList(panel).locator('[aria-current] .lru-node-key')).toHaveText('0');
  await expect(getRecencyList(panel).locator('[aria-current]')).toBeInViewport();

  await panel.getByRole('searchbox', { name: 'Filter' }).fill('77777');
  await expectKeys(panel, [77777]);
  await expect(getCells(entries, 1)).toHaveText(['22,224']);
  await panel.getByRole('searchbox', { name: 'Filter' }).press('Escape');
  await entries.getByRole('button', { name: 'Key' }).click();
  await expect(getCells(entries, 2).nth(6)).toHaveText('6');

  await test.step('a log taller than its scroller reaches both ends, and the wheel moves it row for row', async () => {
    await panel.getByRole('tab', { name: 'Events' }).click();
    const events = getGrid(panel, 'Events');
    const scroller = events.getByRole('rowgroup');
    const getFirstRowIndex = async () =>
      Number(await scroller.getByRole('row').first().getAttribute('aria-rowindex'));
    await expect(scroller.getByRole('row').last()).toContainText('200,002');
    await scroller.evaluate((element) => element.scrollTo(0, element.scrollHeight / 2));
    await expect.poll(async () => Math.abs((await getFirstRowIndex()) - 100_000)).toBeLessThan(50);
    const middle = await getFirstRowIndex();
    await scroller.evaluate((element) => element.scrollBy(0, 200));
    await expect.poll(getFirstRowIndex).toBe(middle + 10);
    await scroller.evaluate((element) => element.scrollTo(0, 0));
    await expect(scroller.getByRole('row').first()).toContainText('the cache was created');
  });
});

test('the list and the table follow the cache', async ({ lens }) => {
  const view = await lens.open(`${createPageSource("{ name: 'small', maxSize: 3 }")} use(1, 2, 3);`);
  const { panel } = view;
  const entries = getGrid(panel, 'Entries');
  await expect(getNodeKeys(panel)).toHaveText(['3', '2', '1']);

  // An animation is over too soon to wait for, so each is noted as it starts.
  await panel.evaluate(`{
    window.motions = [];
    const animate = Element.prototype.animate;
    Element.prototype.animate = function (frames, timing) {
      const animation = animate.call(this, frames, timing);
      const [first] = animation.effect.getKeyframes();
      const key = this.querySelector('.lru-node-key').textContent;
      if (this.matches('.leaving')) motions.push(key + ' leaves');
      else if (first.opacity === '0') motions.push(key + ' enters');
      else if (first.translate) motions.push(key + (parseFloat(first.translate) > 0 ? ' forwards' : ' back'));
      return animation;
    };
  }`);
  const recordAnimations = async (code: string, keys: string[]) => {
    await view.waitInPanel('document.getAnimations().length', 0);
    await view.page.evaluate(code);
    await expect(getNodeKeys(panel)).toHaveText(keys);
    return panel.evaluate('motions.splice(0)');
  };

  await test.step('a hit moves its node, a put enters and an eviction leaves', async () => {
    expect(await recordAnimations('use(2)', ['2', '3', '1'])).toEqual(['2 forwards', '3 back']);
    expect(await recordAnimations('use(4)', ['4', '2', '3'])).toEqual([
      '4 enters',
      '2 back',
      '3 back',
      '1 leaves',
    ]);
    await expect(panel.locator('.leaving')).toHaveCount(0);
  });

  await test.step('nothing moves when motion is reduced', async () => {
    await view.devtools.emulateMedia({ reducedMotion: 'reduce' });
    await view.waitInPanel("matchMedia('(prefers-reduced-motion: reduce)').matches", true);
    expect(await recordAnimations('use(2)', ['2', '4', '3'])).toEqual([]);
  });

  await test.step('the selection is shared, and stays with its entry and the focus as events arrive', async () => {
    await getNodeKeys(panel).nth(1).click();
    await expect(getCells(entries.getByRole('row', { selected: true }), 2)).toHaveText('4');
    await entries.press('ArrowDown');
    await expect(getRecencyList(panel).locator('[aria-current] .lru-node-key')).toHaveText('3');
    await view.page.evaluate('use(3)');
    await expect(getCells(entries.getByRole('row', { selected: true }), 1)).toHaveText('1');
    await expect(entries).toBeFocused();
    await getRecencyList(panel).press('ArrowRight');
    await expect(getCells(entries.getByRole('row', { selected: true }), 2)).toHaveText('2');
  });

  await test.step('a sort stays in force as hits change', async () => {
    await entries.getByRole('button', { name: 'Hits' }).click();
    await expectKeys(panel, [2, 3, 4]);
    await view.page.evaluate('use(4, 4, 4)');
    await expectKeys(panel, [4, 2, 3]);
    await expectHits(panel, [3, 2, 1]);
  });

  await test.step('events do not make a hidden panel draw, and it is right when shown again', async () => {
    await panel.evaluate(`addEventListener('lru-lens-visibility', () => {
      window.drawings = 0;
      const everything = { subtree: true, childList: true, characterData: true, attributes: true };
      new MutationObserver(() => drawings++).observe(document.body, everything);
    }, { once: true })`);
    await view.showTab('Console');
    await view.waitInPanel('typeof drawings', 'number');
    const batches = 40;
    for (let batch = 0; batch < batches; batch++) {
      await view.page.evaluate(`new Promise((done) => {
        addEventListener('message', ({ data }) => data.type === 'ack' && done());
        use(7, 8, 9);
      })`);
    }
    // What was under way as the panel was hidden, such as the pointer's leaving, may still draw once each.
    expect(await panel.evaluate('drawings')).toBeLessThan(batches / 2);
    await view.showPanel();
    await expectKeys(panel, [9, 8, 7]);
  });

  await test.step('it fits in 400 by 250 pixels', async () => {
    await view.resize({ width: 400, height: 250 });
    await expect(panel.getByRole('combobox', { name: 'Cache' })).toHaveText('small');
    for (const part of [
      entries.getByRole('row').last(),
      getNodeKeys(panel).first(),
      panel.getByRole('slider'),
    ]) {
      await expect(part).toBeInViewport({ ratio: 0.99 });
    }
  });
});

test('markup in a name, a key or a value stays text in every view', async ({ lens }) => {
  const markup = '<img src=x onerror=window.attacked=1>';
  const view = await lens.open(`
    import 'lru-lens/devtools';
    import { memoize } from 'lru-lens';
    window.echo = memoize((text) => text, { name: '${markup}' });
    echo('k'.repeat(10000));
    echo('${markup}');
  `);
  const { panel } = view;
  await expect(panel.getByRole('treeitem')).toContainText(markup);
  await expect(getNodeKeys(panel).first()).toHaveText(`${markup}("${markup}")`);
  await expect(getCells(getGrid(panel, 'Entries'), 3).first()).toHaveText(`"${markup}"`);
  await expect(getCells(getGrid(panel, 'Entries'), 2).last()).toContainText('…');
  await getNodeKeys(panel).first().click();
  for (const tab of await panel.getByRole('tablist', { name: 'Views' }).getByRole('tab').all()) {
    await tab.click();
    await expect(tab).toHaveAttribute('aria-selected', 'true');
    await expect(panel.getByText('This view failed to render')).toHaveCount(0);
    await expect(panel.locator('img')).toHaveCount(0);
  }
  expect(await panel.evaluate('window.attacked')).toBeUndefined();
});
