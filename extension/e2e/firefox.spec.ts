// Playwright drives only its own build of Firefox. Puppeteer drives the one that people have.

import { fileURLToPath } from 'node:url';
import { expect, test } from '@playwright/test';
import { type Browser, launch, type Page } from 'puppeteer-core';
import { EMBEDDING_SOURCE } from './harness/embedded-app.js';
import { FIREFOX_ENV_VARIABLE, findFirefox } from './harness/find-firefox.js';
import { Site, STRICT_CSP } from './harness/site.js';

const executablePath = findFirefox();
test.skip(!executablePath, `No Firefox was found. Install it, or set ${FIREFOX_ENV_VARIABLE} to its path.`);

let browser: Browser;
let site: Site;
let page: Page;
let errors: string[];

test.beforeAll(async () => {
  site = await Site.start();
  browser = await launch({
    browser: 'firefox',
    executablePath,
    extraPrefsFirefox: { 'network.dns.disabled': true },
  });
});
test.afterAll(async () => {
  await browser?.close();
  await site?.close();
});
test.beforeEach(async () => {
  // A context of its own, since the panel remembers its tab.
  page = await (await browser.createBrowserContext()).newPage();
  errors = [];
  page.on('pageerror', (error) => errors.push(String(error)));
  await page.setViewport({ width: 1200, height: 900 });
  await page.goto(
    await site.add({ source: `${EMBEDDING_SOURCE} mountPanel();`, csp: `${STRICT_CSP}; img-src 'self'` }),
  );
  await clickElement('[aria-label="Open the LRU panel"]');
  await expectTexts(KEYS, ['fib(5)', 'fib(3)', 'fib(4)']);
});
test.afterEach(async () => {
  expect([...errors, ...(await page.evaluate('violations'))]).toEqual([]);
  await page.browserContext().close();
});

const KEYS = '[role=grid][aria-label=Entries] [role=gridcell]:nth-child(2)';
const VALUES = '[role=grid][aria-label=Entries] [role=gridcell]:nth-child(3)';

const readTexts = (selector) =>
  page.$eval(
    'lru-lens-panel',
    (host, selector) =>
      Array.from(host.shadowRoot.querySelectorAll(selector), (candidate) => candidate.textContent),
    selector,
  );
const expectTexts = (selector, expected) => expect.poll(() => readTexts(selector)).toEqual(expected);

/** The first element in the panel that matches, and has this text. */
async function findElement(selector, text = '') {
  const findIndex = async () =>
    (await readTexts(selector)).findIndex((candidate) => candidate.includes(text));
  await expect.poll(findIndex).toBeGreaterThanOrEqual(0);
  const host = await page.$('lru-lens-panel');
  return host.evaluateHandle(
    (host, selector, index) => host.shadowRoot.querySelectorAll(selector)[index],
    selector,
    await findIndex(),
  );
}

const clickElement = async (selector, text, options) => (await findElement(selector, text)).click(options);

test('the order follows the page, and an edit reaches it', async () => {
  await page.evaluate('fib(4)');
  await expectTexts('[aria-label="Recency order"] .lru-node-key', ['fib(4)', 'fib(5)', 'fib(3)']);
  await clickElement(VALUES, '3', { count: 2 });
  await expect
    .poll(async () => (await findElement(`${VALUES} textarea`)).evaluate((field) => field.value))
    .toBe('3');
  await page.keyboard.type('400');
  await page.keyboard.press('Enter');
  await expect.poll(() => page.evaluate('fib.cachePeek(4)')).toBe(400);
  await findElement(VALUES, '400');
});

test('the call tree lists the calls', async () => {
  await clickElement('[role=tab]', 'Calls');
  await expectTexts(
    '[role=treegrid] [role=rowgroup] [role=row]',
    [5, 4, 3, 2, 1, 0, 1, 2, 3].map((n) => expect.stringContaining(`fib(${n})`)),
  );
});

test('the time slider has a track, and travels', async () => {
  const slider = await findElement('input[type=range]');
  const track = await slider.evaluate(
    (input) => getComputedStyle(input, '::-moz-range-track').backgroundImage,
  );
  expect(track).toContain('linear-gradient');
  await slider.click();
  await expect
    .poll(() => readTexts('[aria-label="Recency order"] .lru-node-key'))
    .toEqual(['fib(2)', 'fib(0)', 'fib(1)']);
  await clickElement('[aria-label="Back to live"]');
  await expectTexts(KEYS, ['fib(5)', 'fib(3)', 'fib(4)']);
});

test('a trace is imported, and sized', async () => {
  const path = fileURLToPath(new URL('../../runtime/trace/files/samples/version-1.jsonl', import.meta.url));
  await (await findElement('input[type=file]')).uploadFile(path);
  await expectTexts('.lru-trace-name', ['version-1.jsonl']);
  await clickElement('[role=tab]', 'Events');
  await findElement('[role=grid][aria-label=Events] [role=row]', 'miss');
  await clickElement('[role=tab]', 'Sizing');
  await findElement('.uplot canvas');
});

test('a recording keeps the events of a page that reloads at once', async () => {
  await clickElement('[aria-label="Record"]');
  await findElement('.lru-recording');
  await page.waitForFunction('indexedDB.databases().then(({ length }) => length > 0)');
  await Promise.all([page.waitForNavigation(), page.evaluate('fib(20), location.reload()')]);
  await page.waitForSelector('lru-lens-panel');
  await clickElement('[aria-label="Stop recording"]');
  await findElement('.lru-trace-name');
  expect((await readTexts('.lru-banner')).join()).not.toContain('did not store');
});
