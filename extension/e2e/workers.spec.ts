import { editValue, expectKeys, getCacheItem } from './harness/panel-checks.js';
import { expect, test } from './harness/test.js';

// The application's listeners come first on both sides, and the worker imports the devtools last.
const WORKER = `
  import { memoize } from 'lru-lens';
  const heard = [];
  const square = memoize((n) => n * n, { name: 'square', maxSize: 3 });
  onmessage = ({ data }) => {
    heard.push(data);
    if (data === 'close') { close(); square(8); }
    else postMessage(data === 'heard' ? heard : square(data));
  };
  import('lru-lens/devtools');
`;

const PAGE = `
  import { watchWorkers } from 'lru-lens/devtools';
  watchWorkers();
  window.heard = [];
  window.start = (name, file = 'worker.js') => {
    window.worker = new Worker(file, { type: 'module', name });
    worker.onmessage = ({ data }) => heard.push(data);
  };
  window.ask = (question) => new Promise((resolve) => {
    worker.addEventListener('message', ({ data }) => resolve(data), { once: true });
    worker.postMessage(question);
  });
`;

test("a worker's cache shows under its name and is editable, unseen by the application and other tabs", async ({
  lens,
}) => {
  const url = await lens.site.add({ source: PAGE, files: { 'worker.ts': WORKER } });
  const other = await lens.openPage({ url });
  await other.evaluate(
    `window.sources = new Set(); addEventListener('message', (e) => sources.add(e.data.source))`,
  );
  await other.evaluate(`start('solver'); ask(7)`);

  const page = await lens.openPage({ url });
  await page.evaluate(`start('solver'); ask(3)`);
  const { panel } = await lens.inspect(page);
  await expect(getCacheItem(panel, 'solver')).toBeVisible();
  await expectKeys(panel, ['square(3)']);
  await editValue(panel, 0, '1000');

  expect(await page.evaluate('ask(3)')).toBe(1000);
  expect(await page.evaluate(`ask('heard')`)).toEqual([3, 3, 'heard']);
  expect(await page.evaluate('heard')).toEqual([9, 1000, [3, 3, 'heard']]);
  expect(await other.evaluate('ask(3)')).toBe(9);
  expect(await other.evaluate('sources.size')).toBe(1);

  await test.step('terminated as soon as it has responded, it is disposed, with its last events', async () => {
    await page.evaluate('ask(4).then(() => worker.terminate())');
    await expect(getCacheItem(panel, 'square')).toContainText(/disposed/i);
    await expectKeys(panel, ['square(4)', 'square(3)']);
  });

  await test.step('so is one that closes itself', async () => {
    await page.reload();
    await page.evaluate(`start('quitter'); ask(5)`);
    await expectKeys(panel, ['square(5)']);
    await page.evaluate(`worker.postMessage('close')`);
    await expect(getCacheItem(panel, 'square')).toContainText(/disposed/i);
    await expectKeys(panel, ['square(8)', 'square(5)']);
  });
});

test('a worker that is busy from its first line still streams', async ({ lens }) => {
  const busy = `
    import 'lru-lens/devtools';
    import { memoize } from 'lru-lens';
    const fib = memoize((n) => (n < 2 ? n : fib(n - 1) + fib(n - 2)), { name: 'fib', maxSize: 2 });
    fib(30);
    for (;;);`;
  const { page, panel } = await lens.open({ source: PAGE, files: { 'busy.ts': busy } });
  await page.evaluate(`start('', 'busy.js')`);
  await expect(getCacheItem(panel, 'busy.js')).toBeVisible();
  await expect(panel.getByRole('grid', { name: 'Entries' })).toContainText(/fib\(\d+\)/);
  await page.evaluate('worker.terminate()');
  await expect(getCacheItem(panel, 'fib')).toContainText(/disposed/i);
});

test('a page that does not watch workers receives no message from one that has the devtools', async ({
  plain,
}) => {
  const page = await plain.openPage({
    source: PAGE.replace('watchWorkers();', ''),
    files: { 'worker.ts': WORKER },
  });
  await page.evaluate(`start('solver'); ask(3).then(() => ask(4))`);
  expect(await page.evaluate('heard')).toEqual([9, 16]);
});

test('watching leaves Worker working as it did', async ({ plain }) => {
  const page = await plain.openPage({
    source: `${PAGE}
      class Pooled extends Worker {}
      const code = 'postMessage([name, location.hash])';
      const blob = URL.createObjectURL(new Blob([code], { type: 'text/javascript' }));
      const urls = [blob, new URL(blob), blob + '#mine', 'data:text/javascript,' + encodeURIComponent(code)];
      const workers = urls.map((url) => new Pooled(url, { name: 'w' }));
      window.kinds = workers.map((each) => each instanceof Pooled && each instanceof Worker);
      window.answers = Promise.all(workers.map((worker) => new Promise((done) => (worker.onmessage = (e) => done(e.data)))));`,
  });
  expect(await page.evaluate('kinds')).toEqual([true, true, true, true]);
  expect(await page.evaluate('answers')).toEqual([
    ['w', ''],
    ['w', ''],
    ['w', '#mine'],
    ['w', ''],
  ]);
});

test("a worker's own URL stays as it was, for assets beside it and under a Trusted Types default policy", async ({
  lens,
}) => {
  const { page, panel } = await lens.open({
    csp: `require-trusted-types-for 'script'`,
    source: `${PAGE}
      trustedTypes.createPolicy('default', { createScriptURL: (url) => (url === 'worker.js' ? url : null) });`,
    files: {
      'asset.txt': 'found',
      // How webpack makes an asset's address with `publicPath: './'`.
      'worker.ts': `${WORKER}
        square(2);
        fetch(self.location + '/../' + './asset.txt').then(async (reply) => postMessage([await reply.text(), location.href, name]));`,
    },
  });
  await page.evaluate(`start('')`);
  await expect
    .poll(() => page.evaluate('heard'))
    .toEqual([['found', new URL('worker.js', page.url()).href, '']]);
  await expectKeys(panel, ['square(2)']);
});

test('of a pool that runs one script, only the terminated worker is disposed', async ({ lens }) => {
  const named = WORKER.replace(`name: 'square'`, `name: name + 'Square'`);
  const { page, panel } = await lens.open({ source: PAGE, files: { 'worker.ts': named } });
  await page.evaluate(`window.pool = ['a', 'b', 'c'].map((name) => (start(name), worker))`);
  for (const name of 'abc') await expect(getCacheItem(panel, `${name}Square`)).toBeVisible();
  await page.evaluate('pool[1].terminate()');
  await expect(getCacheItem(panel, 'bSquare')).toContainText(/disposed/i);
  for (const name of 'ac') await expect(getCacheItem(panel, `${name}Square`)).not.toContainText(/disposed/i);
});

test('the panel says why a worker is not watched', async ({ lens }) => {
  const waiting = `onmessage = () => import('./worker.js'); postMessage('waiting');`;
  const url = await lens.site.add({ source: PAGE, files: { 'worker.ts': WORKER, 'waiting.js': waiting } });
  const other = await lens.openPage({ url });
  const { page, panel } = await lens.open({ url });
  await page.evaluate(`start('', 'data:text/javascript,postMessage(1)')`);
  await expect(panel.getByText(/A worker is not watched: its data: URL/)).toBeVisible();

  for (const tab of [other, page]) {
    await tab.evaluate(`start('twin', 'waiting.js')`);
    await tab.waitForFunction(`heard.includes('waiting')`);
  }
  // The later worker announces itself while both tabs are still waiting for theirs.
  await page.evaluate(`worker.postMessage('go')`);
  await expect(panel.getByText(/The worker twin is not watched: another tab/)).toBeVisible();
  await expect(getCacheItem(panel, 'square')).toHaveCount(0);
});
