import type { Page } from '@playwright/test';
import { expect, test } from './harness/test.js';

/** A page with `start(fn, options)`, which memoizes on the store, and with `runs` and `errors`. */
const createPageSource = (store: string) => `
  import { memoize } from 'lru-lens';
  import { indexedDbStore, localStorageStore } from 'lru-lens/persist';
  const store = ${store};
  window.runs = 0;
  window.errors = [];
  const onError = (error) => errors.push(error.message);
  window.start = (fn, options) => memoize(fn, { name: 'f', store, version: 1, onError, ...options });
  window.ready = async (fn, options) => { const f = start(fn, options); await f.cacheReady; return f; };
  window.getKeys = (f) => f.cacheExport().map(({ args }) => args[0]).sort();
`;

const runInPage = (page: Page, body: string) => page.evaluate(`(async () => { ${body} })()`);

/** Runs code in a fresh load of the page. */
async function runAfterReload(page: Page, body: string) {
  await page.reload();
  return runInPage(page, body);
}

let stores = 0;

for (const kind of ['indexedDbStore', 'localStorageStore']) {
  test.describe(kind, () => {
    const createSource = () => createPageSource(`${kind}('store-${++stores}')`);

    test('results survive a reload, with their expiry and version', async ({ plain }) => {
      const page = await plain.openPage(createSource());
      const callMemoized = (options: string) => `
        const f = await ready(({ n }) => {
          runs++;
          const result = { big: 2n ** n, map: new Map([[new Date(5), Int16Array.of(-1)]]) };
          return Object.assign(result, { self: result });
        }, ${options});
        const result = f({ n: 70n });
        const [[date, array]] = result.map;
        return [runs, String(result.big), +date, array.constructor.name, result.self === result, await f.cacheFlush(), errors];`;
      const expected = ['1180591620717411303424', 5, 'Int16Array', true, true, []];
      expect(await runInPage(page, callMemoized('{ ttl: 60000 }'))).toEqual([1, ...expected]);
      expect(await runAfterReload(page, callMemoized('{ ttl: 60000 }'))).toEqual([0, ...expected]);
      const later = 'const { now } = Date; Date.now = () => now() + 60000;';
      expect(await runAfterReload(page, later + callMemoized('{ ttl: 60000 }'))).toEqual([1, ...expected]);
      expect(await runAfterReload(page, callMemoized('{ ttl: 60000, version: 2 }'))).toEqual([
        1,
        ...expected,
      ]);
    });

    test('an unversioned record is adopted, and a code change then discards it', async ({ plain }) => {
      const page = await plain.openPage(createSource());
      const callMemoized = (factor: number, version?: string) =>
        runAfterReload(
          page,
          `const f = start(async (n) => (runs++, n * ${factor}), { version: ${JSON.stringify(version)} });
           return [await f(10), runs, await f.cacheFlush(), errors];`,
        );
      expect(await callMemoized(2, '')).toEqual([20, 1, true, []]);
      expect(await callMemoized(2)).toEqual([20, 0, true, []]);
      expect(await callMemoized(2)).toEqual([20, 0, true, []]);
      expect(await callMemoized(3)).toEqual([30, 1, true, []]);
    });

    test('closures with one name never share results, before or after a reload', async ({ plain }) => {
      const page = await plain.openPage(createSource());
      const callMemoized = (tenants: string[]) =>
        runAfterReload(
          page,
          `const results = [];
           for (const tenant of ${JSON.stringify(tenants)}) {
             const f = start(async (id) => tenant + id);
             results.push(await f(1));
             await f.cacheFlush();
           }
           return results;`,
        );
      expect(await callMemoized(['a', 'b'])).toEqual(['a1', 'b1']);
      expect(await callMemoized(['b', 'a'])).toEqual(['b1', 'a1']);
    });

    test('Temporal values and the covered bytes of a view survive a reload', async ({ plain }) => {
      const page = await plain.openPage(createSource());
      const callMemoized = `
        const f = await ready((date) => (runs++, [date.add({ days: 1 }), new Uint8Array(1e6).subarray(5, 8)]));
        const [date, view] = f(Temporal.PlainDate.from('2027-01-09'));
        return [runs, date.day, view.buffer.byteLength, await f.cacheFlush(), errors];`;
      expect(await runInPage(page, callMemoized)).toEqual([1, 10, 1e6, true, []]);
      expect(await runAfterReload(page, callMemoized)).toEqual([0, 10, 3, true, []]);
    });

    test('evictions, puts, deletes and clears reach it', async ({ plain }) => {
      const page = await plain.openPage(createSource());
      await runInPage(
        page,
        `const [f, g] = [await ready((n) => n, { maxSize: 3 }), await ready((n) => n, { name: 'g' })];
         for (let n = 0; n < 1000; n++) f(n);
         f.cacheDelete(998); f.cachePut('put', 999);
         g(1); g.cacheClear(); g(2);
         await Promise.all([f.cacheFlush(), g.cacheFlush()]);`,
      );
      const found = await runAfterReload(
        page,
        `const [f, g] = [await ready(String), await ready(String, { name: 'g' })];
         return [getKeys(f), f(999), getKeys(g), errors];`,
      );
      expect(found).toEqual([[997, 999], 'put', [2], []]);
    });

    test('two tabs write at once and lose nothing', async ({ plain }) => {
      const first = await plain.openPage(createSource());
      const second = await plain.openPage({ url: first.url() });
      const writes = [first, second].map((page, own) =>
        runInPage(
          page,
          `const f = start(async (n) => n);
           for (let n = 0; n < 90; n++) if (n % 3 !== ${own}) await f(n);
           return [await f.cacheFlush(), errors];`,
        ),
      );
      expect(await Promise.all(writes)).toEqual([
        [true, []],
        [true, []],
      ]);
      // One tab's writes to localStorage reach the other a moment later.
      await expect
        .poll(() => runAfterReload(first, 'return (await ready(String)).cacheInfo().size'))
        .toBe(90);
    });

    test('a full quota is reported, and loses only that record', async ({ plain }) => {
      const page = await plain.openPage(createSource());
      const cdp = await plain.context.newCDPSession(page);
      const { origin } = new URL(page.url());
      // Chromium remembers the quota of an origin's open databases.
      await cdp.send('Storage.clearDataForOrigin', { origin, storageTypes: 'indexeddb' });
      await cdp.send('Storage.overrideQuotaForOrigin', { origin, quotaSize: 2_000_000 });
      const outcome = await runInPage(
        page,
        `const noise = () => Array.from({ length: 600000 }, () => Math.random().toString(36).padEnd(12).slice(2, 12)).join('');
         const f = await ready((n) => (n === 2 ? noise() : n));
         return [f(1), f(2).length, f(3), await f.cacheFlush(), errors];`,
      );
      await cdp.send('Storage.overrideQuotaForOrigin', { origin });
      expect(outcome).toEqual([
        1,
        6_000_000,
        3,
        false,
        [expect.stringMatching(/could not be written.*quota/i)],
      ]);
      expect(await runAfterReload(page, 'return getKeys(await ready(String))')).toEqual([1, 3]);
    });
  });
}

test('with localStorage a function is synchronous from its first call, and a corrupt item is recomputed', async ({
  plain,
}) => {
  const page = await plain.openPage(createPageSource(`localStorageStore('sync')`));
  await runInPage(
    page,
    `localStorage.setItem('sync:mine', 'kept'); const f = start((n) => n * 1000); f(1); f(2);`,
  );
  const found = await runAfterReload(
    page,
    `const [key, text] = Object.entries(localStorage).find(([, text]) => text.includes(',2000]'));
     localStorage.setItem(key, text.replace(',2000]', ',2001]'));
     const f = start((n) => (runs++, n * 1000));
     const results = [f(1), f(2), runs];
     f.cacheClear();
     return [results, errors, Object.keys(localStorage).filter((key) => key.startsWith('sync'))];`,
  );
  expect(found).toEqual([[1000, 2000, 1], [expect.stringContaining('is corrupt')], ['sync:mine']]);
});

test.describe('before IndexedDB has loaded', () => {
  const filled = `const f = await ready((n) => 'stored'); f(1); f(2); f(3); await f.cacheFlush();`;

  test('an async function waits by itself, and concurrent calls share a promise', async ({ plain }) => {
    const page = await plain.openPage(createPageSource(`indexedDbStore('waits')`));
    await runInPage(page, filled);
    const found = await runAfterReload(
      page,
      `const f = start(async (n) => (runs++, String(n)));
       const list = [4];
       const calls = [f(1), f(list), f([4])];
       list.push('changed while the call waits');
       return [await Promise.all(calls), calls[1] === calls[2], runs, f.cacheInfo().hits];`,
    );
    expect(found).toEqual([['stored', '4', '4'], true, 1, 2]);
  });

  test('a put, a delete and a clear are not undone by the load', async ({ plain }) => {
    const page = await plain.openPage(createPageSource(`indexedDbStore('early')`));
    await runInPage(page, filled);
    const runBeforeReady = (changes: string) =>
      runAfterReload(
        page,
        `const f = start(String); ${changes}; await f.cacheReady; await f.cacheFlush();
         return f.cacheExport().map(({ args, value }) => args + ' ' + value).sort();`,
      );
    expect(await runBeforeReady(`f.cachePut('put', 1); f.cacheDelete(2)`)).toEqual(['1 put', '3 stored']);
    expect(await runBeforeReady('')).toEqual(['1 put', '3 stored']);
    expect(await runBeforeReady('f.cacheClear(); f(9)')).toEqual(['9 9']);
    expect(await runBeforeReady('')).toEqual(['9 9']);
  });
});

test('another tab can upgrade the database, which is then left as it is', async ({ plain }) => {
  const page = await plain.openPage(createPageSource(`indexedDbStore('newer')`));
  await runInPage(page, 'window.f = await ready((n) => n); f(1); await f.cacheFlush();');
  const newer = await plain.openPage({ url: page.url() });
  const countRecords = `
    const done = (request) => new Promise((resolve) => { request.onsuccess = () => resolve(request.result); });
    const database = await done(indexedDB.open('newer', 2));
    return done(database.transaction('records').objectStore('records').count());`;
  expect(await runInPage(newer, countRecords)).toBe(1);
  expect(await runInPage(page, 'f.cacheClear(); return [f(2), await f.cacheFlush(), errors.at(-1)]')).toEqual(
    [2, false, expect.stringContaining('newer format')],
  );
  expect(await runInPage(newer, countRecords)).toBe(1);
});

test('an open behind a blocked delete is reported, calls go on, and a flush saves them later', async ({
  plain,
}) => {
  const page = await plain.openPage(createPageSource(`indexedDbStore('blocked')`));
  const found = await runInPage(
    page,
    `const holder = await new Promise((resolve) => { indexedDB.open('blocked').onsuccess = (event) => resolve(event.target.result); });
     await new Promise((resolve) => { indexedDB.deleteDatabase('blocked').onblocked = resolve; });
     window.f = start(async (n) => n * 2);
     const found = [await f(1), await f.cacheFlush(), errors[0]];
     holder.close();
     return found;`,
  );
  expect(found).toEqual([2, false, expect.stringContaining('did not open in 3 s')]);
  await expect.poll(() => runInPage(page, 'return f.cacheFlush()')).toBe(true);
  expect(await runAfterReload(page, 'return start(async () => 0)(1)')).toBe(2);
});
