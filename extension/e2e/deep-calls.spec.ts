import { parseSync } from 'oxc-parser';
import { PASSES, transform } from '../../runtime/transform/index.js';
import { expect, test } from './harness/test.js';

function transformSource(source: string): string {
  const bindRuntime = (name) =>
    `import 'lru-lens/devtools'; import * as ${name} from './runtime/devtools/instrument.js';`;
  return transform(source, { path: 'sizes.js' }, { parser: parseSync, passes: PASSES, bindRuntime }).output
    .code;
}

const SIZES = transformSource(`
  import { memoize } from 'lru-lens';
  const PARTS = { app: ['ui', 'data'], ui: ['icons', 'gone'], data: ['icons'], icons: [] };
  const opened = {};
  const size = memoize(async (name) => {
    await new Promise((resolve) => (opened[name] = resolve));
    if (!PARTS[name]) throw new Error('not found');
    const sizes = await Promise.all(PARTS[name].map((part) => size(part).catch(() => 0)));
    return sizes.reduce((a, b) => a + b, 1);
  });
  window.answer = (name) => opened[name]();
  size('app');`);

test('calls after an await come under their parents, with what their promises settle to', async ({
  lens,
}) => {
  const { panel, page } = await lens.open(SIZES);
  await panel.getByRole('tab', { name: 'Calls' }).click();
  const rows = panel.getByRole('treegrid', { name: 'Call tree' }).locator('[role=row][aria-level]');
  const resolveRequests = async (...names) => {
    for (const name of names) await page.evaluate(`answer('${name}')`);
  };
  await resolveRequests('app', 'data');
  await expect(rows).toHaveText([/"app".*pending/, /"ui".*pending/, /"data".*pending/, /"icons".*pending/]);

  await resolveRequests('ui', 'icons', 'gone');
  await expect(rows).toHaveText([
    /"app"\)5computed0/,
    /"ui"\)2computed1/,
    /"icons"\)1hit2/,
    /"gone"\)rejectedError: not foundcomputed2/,
    /"data"\)2computed1/,
    /"icons"\)1computed2/,
  ]);

  await rows.nth(1).click();
  const history = panel.getByRole('region', { name: 'History', exact: true }).last();
  await expect(history).toContainText(/Called by.*"app".*Computed from.*"icons".*"gone".*to settle/);

  await rows.nth(5).dblclick();
  await expect(rows).toHaveText([/"app".*pending/, /"ui".*pending/, /"data".*pending/, /"icons".*running/]);
});

test('a promise that nothing awaits has an unknown settlement, until it is awaited', async ({ lens }) => {
  const { panel, page } = await lens.open(
    transformSource(`
      const cache = new Map();
      function load(id) {
        if (!cache.has(id)) cache.set(id, Promise.resolve('user ' + id));
        return cache.get(id);
      }
      const [first] = [load(1), load(2)];
      window.awaitFirst = async () => await first;`),
  );
  await panel.getByRole('tab', { name: 'Calls' }).click();
  const rows = panel.getByRole('treegrid', { name: 'Call tree' }).locator('[role=row][aria-level]');
  await expect(rows).toHaveText([/load\(1\)unknown/, /load\(2\)unknown/]);

  await page.evaluate('awaitFirst()');
  await expect(rows).toHaveText([/load\(1\)"user 1"/, /load\(2\)unknown/]);
});

test('a stack-safe recursion lists each call once, far past the stack', async ({ lens }) => {
  const { panel, page } = await lens.open(`
    import 'lru-lens/devtools';
    import { memoize } from 'lru-lens';
    const sum = memoize((n) => (n === 0 ? 0 : n + sum(n - 1)), { name: 'sum', stackSafe: true });
    window.sum = sum;`);
  await panel.getByRole('tab', { name: 'Calls' }).click();
  expect(await page.evaluate('sum(20000)')).toBe(200010000);
  await expect(panel.getByText('20,001 calls')).toBeVisible();
  const tree = panel.getByRole('treegrid', { name: 'Call tree' });
  await panel.getByRole('searchbox', { name: 'Filter' }).fill('sum(0)');
  await expect(tree.getByRole('row').last()).toHaveText(/sum\(0\)0computed20,000/);
});
