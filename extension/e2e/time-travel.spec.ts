import { expectKeys } from './harness/panel-checks.js';
import { getButton, getCells, getGrid, getNodeKeys, getSummary } from './harness/panel-views.js';
import { expect, test } from './harness/test.js';

// 1 made, 2 miss 1, 3 put 1, 4 miss 2, 5 put 2, 6 hit 1, 7 miss 3, 8 eviction 2, 9 put 3
const PAGE = `
  import 'lru-lens/devtools';
  import { LruCache } from 'lru-lens';
  window.LruCache = LruCache;
  window.cache = new LruCache({ name: 'pair', maxSize: 2 });
  window.use = (...keys) => { for (const key of keys) cache.get(key) ?? cache.set(key, key); };
  use(1, 2, 1, 3);
`;

test('time travel shows each moment, marks what changed, and comes back to live', async ({ lens }) => {
  const view = await lens.open(PAGE);
  const { panel } = view;
  const bar = panel.getByRole('toolbar', { name: 'Time travel' });
  const keyCells = getCells(getGrid(panel, 'Entries'), 2);
  await expectKeys(panel, [3, 1]);

  await getButton(panel, 'Go to the start').click();
  await expect(panel.getByText('This cache appears later in the history.')).toBeVisible();
  await panel.getByRole('slider').fill('5');
  await expect(getNodeKeys(panel)).toHaveText(['2', '1']);
  await getButton(panel, 'Next event').click();
  await expect(bar).toContainText('Event 6 of 9');
  await expect(keyCells).toHaveText(['1hit', '2']);
  await expect(getSummary(panel)).toContainText('Hits 1 Misses 2 Evictions 0');
  await getButton(panel, 'Next call').click();
  await getButton(panel, 'Next event').click();
  await expectKeys(panel, [1]);
  await expect(panel.locator('.lru-table-footer')).toHaveText('evicted 2');
  await getButton(panel, 'Previous call').click();
  await expect(keyCells).toHaveText(['1', '2evicted next']);

  await test.step('the past is read-only, and holds still as the page goes on', async () => {
    await getCells(getGrid(panel, 'Entries'), 3).first().dblclick();
    await expect(panel.getByRole('alert')).toContainText('The past is read-only');
    await view.page.evaluate('use(4)');
    await expect(bar).toContainText('Event 7 of 12');
    await expect(getNodeKeys(panel)).toHaveText(['1', '2']);
    await getButton(panel, 'Back to live').click();
    await expectKeys(panel, [4, 3]);
  });

  await test.step('playing passes through every event and ends live', async () => {
    await panel.getByRole('slider').evaluate((slider: HTMLInputElement) => {
      const seen = new Set<string>();
      new MutationObserver(() => seen.add(slider.value)).observe(slider, { attributes: true });
      Object.assign(window, { seen });
    });
    await panel.getByRole('combobox', { name: 'Playback speed' }).selectOption('2/s');
    await panel.getByRole('slider').fill('9');
    await getButton(panel, 'Play').click();
    await expect(getButton(panel, 'Live')).toBeVisible();
    await expect(getButton(panel, 'Play')).toBeVisible();
    expect(await panel.evaluate('[...seen]')).toEqual(['9', '10', '11', '12']);
  });

  await test.step('clearing the history keeps the entries', async () => {
    await getButton(panel, 'Clear history').click();
    await expect(bar).toContainText('0 events');
    await expectKeys(panel, [4, 3]);
  });
});

test('the event log filters, pauses and travels', async ({ lens }) => {
  const view = await lens.open(PAGE);
  const { panel } = view;
  await panel.getByRole('tab', { name: 'Events' }).click();
  const events = getGrid(panel, 'Events');
  const kinds = getCells(events, 3);
  await expect(kinds).toHaveText('snapshot miss put miss put hit miss eviction put'.split(' '));

  await getButton(panel, 'Hit').click();
  await getButton(panel, 'Eviction').click();
  await expect(kinds).toHaveText(['hit', 'eviction']);
  await getButton(panel, 'All').click();
  await panel.getByRole('searchbox', { name: 'Filter' }).fill('3');
  await expect(kinds).toHaveText(['miss', 'put']);

  await getButton(panel, 'Pause the log').click();
  await view.page.evaluate('use(3)');
  await expect(panel.getByText('paused, 1 since')).toBeVisible();
  await expect(kinds).toHaveText(['miss', 'put']);
  await getButton(panel, 'Resume the log').click();
  await expect(kinds).toHaveText(['miss', 'put', 'hit']);

  await kinds.first().click();
  await expect(panel.getByRole('toolbar', { name: 'Time travel' })).toContainText('Event 7 of 10');
  await expect(panel.getByText('Why did this miss?')).toBeVisible();
  await events.press('ArrowDown');
  await expect(panel.getByRole('toolbar', { name: 'Time travel' })).toContainText('Event 9 of 10');

  await test.step('an expiry is distinguished from an eviction', async () => {
    await getButton(panel, 'Back to live').click();
    await panel.getByRole('searchbox', { name: 'Filter' }).fill('');
    await view.page.evaluate(
      "window.brief = new LruCache({ name: 'brief', ttl: 1 }); void brief.set('a', 1)",
    );
    await panel.getByRole('treeitem', { name: /^brief/ }).click();
    await panel.getByRole('tab', { name: 'Entries' }).click();
    await expect(getGrid(panel, 'Entries').getByRole('gridcell').last()).toHaveText('expired');
    await view.page.evaluate("brief.get('a')");
    await panel.getByRole('tab', { name: 'Events' }).click();
    await expect(kinds).toHaveText(['snapshot', 'put', 'expiry', 'miss']);
  });
});

test('events from before the panel opened that no longer fit are a gap, and the state is right', async ({
  lens,
}) => {
  const { panel } = await lens.open(`${PAGE} for (let turn = 0; turn < 150000; turn++) use(1);`);
  await expect(getSummary(panel)).toContainText('Hits 150,001');
  await expectKeys(panel, [1, 3]);
  await expect(panel.getByRole('toolbar', { name: 'Panel' })).toContainText(/[\d,]+ events dropped/);
  await panel.getByRole('slider').fill('500');
  await expect(panel.getByText('The contents are unknown')).toBeVisible();
  await expect(getSummary(panel)).toContainText('Hits –');
  await panel.getByRole('tab', { name: 'Events' }).click();
  await getButton(panel, 'Eviction').click();
  await expect(getGrid(panel, 'Events').getByRole('rowgroup')).toContainText(/gap[\d,]+ events dropped/);
});
