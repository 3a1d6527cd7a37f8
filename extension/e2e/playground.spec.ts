// The playground's static build, with code that is pasted into it. demo.spec.ts has its examples.

import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { launch } from 'puppeteer-core';
import type { DemoServer } from '../../scripts/serve-demo.js';
import { DemoPage } from './harness/demo-page.js';
import { findFirefox } from './harness/find-firefox.js';
import { editValue, expectKeys, getCacheItem } from './harness/panel-checks.js';
import { serveStaticDemo } from './harness/static-demo.js';
import { expect, test } from './harness/test.js';

const SOLUTION = `function climbStairs(n: number): number {
  const memo = new Map<number, number>();
  const climb = (i: number): number => {
    if (i < 2) return 1;
    if (memo.has(i)) return memo.get(i)!;
    const ways = climb(i - 1) + climb(i - 2);
    memo.set(i, ways);
    return ways;
  };
  return climb(n);
}
`;
const FIB = `const memo = {};
function fib(n) {
  if (n < 2) return n;
  if (n in memo) return memo[n];
  return (memo[n] = fib(n - 1) + fib(n - 2));
}
`;
const READ_STORAGE = `const attempt = async (read) => { try { await read(); return 'allowed' } catch { return 'denied' } };
console.log(origin, localStorage.length, await attempt(() => indexedDB.open('a')), await attempt(() => caches.keys()));`;

let server: DemoServer;
let demo: DemoPage;

test.beforeAll(async () => {
  server = await serveStaticDemo();
});
test.afterAll(() => server.close());

test.describe('in Chromium', () => {
  test.beforeEach(async ({ plain }) => {
    demo = new DemoPage(await plain.openPage({ url: 'about:blank' }));
    await demo.page.setViewportSize({ width: 1400, height: 1000 });
    await demo.page.goto(server.url);
    await demo.expectOutput('11 takes 3 coins');
  });
  test.afterEach(async () => {
    await demo.page.evaluate(() => localStorage.clear());
    expect(demo.errors).toEqual([]);
  });

  test('pasted code shows its caches, the prompt calls it, and a panel edit lasts until the next Run', async () => {
    await demo.run(SOLUTION);
    await demo.expectOutput('The code printed nothing');
    await expect(demo.panel).toContainText('No caches yet');
    await demo.evaluate('climbStairs(10)', '89');
    await demo.expectCounts(7, 9);

    await demo.run(`${FIB}fib(4)`);
    await demo.expectOutput('3');
    await expectKeys(demo.page, ['fib(4)', 'fib(3)', 'fib(2)']);
    await editValue(demo.page, 0, '100');
    await demo.evaluate('fib(5)', '102');
    await expect(demo.page.getByText('Run discards your panel edits')).toBeVisible();
    await demo.editor.press('ControlOrMeta+Enter');
    await expect(demo.output.locator('p')).toHaveText([/^Started afresh/, '3']);
    await demo.evaluate('fib(5)', '5');
    await demo.page.keyboard.press('ArrowUp');
    await expect(demo.page.getByRole('textbox', { name: 'Prompt' })).toHaveValue('fib(5)');
    await expect(getCacheItem(demo.page, 'fib')).toHaveCount(1);

    await demo.press('Input');
    await demo.page.getByRole('textbox', { name: 'Standard input' }).fill('20\n');
    await demo.run(`${FIB}require('readline').createInterface({ input: process.stdin }).on('line', (line) => {
      require('assert').deepStrictEqual(fib(+line), 0);
    });`);
    await demo.expectOutput('6765 !== 0');
    await expect(demo.getMarkedLines('error')).toContainText('deepStrictEqual');
  });

  test('Stop ends an endless loop, and keeps the events and the output from before it', async () => {
    await demo.run(`${FIB}fib(10);\nwhile (true);`);
    await demo.expectCounts(7, 9);
    await expect(demo.status).toHaveText('Running…');
    await demo.press('Stop');
    await expect(demo.status).toHaveText('Stopped');
    await demo.expectCounts(7, 9);
    await expect(demo.panel.getByRole('grid', { name: 'Entries' })).toContainText('fib(10)');
    await expect.poll(() => demo.page.workers().length).toBe(0);

    await demo.run(`import { memoize } from 'lru-lens';
      const square = memoize((n) => n * n, { maxSize: 3 });
      for (let n = 0; ; n++) console.log(n < 20_000 ? square(n % 4) : n);`);
    await expect(demo.output).toContainText('earlier messages omitted');
    await demo.expectFindings(1);
    await demo.press('Stop');
    await demo.expectOutput('Stopped.');
    await demo.expectFindings(1);
  });

  test('a recursion with no memo has a graph and no hit rate, and keeps its finding when it is stopped', async () => {
    const fib = 'const fib = (n) => (n < 2 ? n : fib(n - 1) + fib(n - 2));\n';
    const summary = demo.panel.getByRole('region', { name: 'Summary' });
    await demo.run(`${fib}fib(4);`);
    await expect(summary).toContainText('Total calls 9 Distinct arguments 5');
    await expect(demo.panel.getByRole('tab')).toHaveText(['Calls', 'Events', 'Findings', 'Compare']);
    await demo.panel.getByRole('button', { name: 'Graph' }).click();
    await expect(demo.panel.locator('.lru-graph-node', { hasText: '↻' })).toHaveCount(4);

    await demo.run(`${fib}fib(80);`);
    await expect(summary).toContainText(/Total calls [\d,]{9,} .*Recorded 25,000/);
    await demo.press('Stop');
    await demo.expectOutput('Stopped.');
    await demo.panel.getByRole('tab', { name: 'Findings (1)' }).click();
    await expect(demo.panel.getByRole('article')).toContainText(/[\d,]{9,} calls for 81 distinct arguments/);
  });

  test('watching a recursion does not break a deep one, and an infinite one is reported', async () => {
    await demo.run('const f = (n) => f((n + 1) % 3);\nf(0);');
    await demo.expectOutput('Maximum call stack size exceeded');
    await demo.expectFindings(1);

    // The real limits vary with the JIT, so this depth is too great exactly when the function is instrumented.
    await demo.run(`const sum = (n) => n && n + sum(n - 1);
      console.log('finished', sum(String(sum).includes('finally') ? 1e6 : 10) > 0);`);
    await demo.expectOutput('finished true');
    await expect(demo.output).toContainText('runs again without watching');
  });

  test('errors, findings and time travel mark their lines, also after an edit', async () => {
    await demo.run('const a: number = 1;\nconst b = ;\n');
    await expect(demo.getMarkedLines('error')).toHaveText('const b = ;');
    await demo.expectOutput('SyntaxError: Unexpected token');
    await demo.run("enum E { A }\nsetTimeout(() => {\n  throw '<b>late</b>';\n});");
    await expect(demo.getMarkedLines('error')).toContainText('throw');
    await demo.expectOutput("Uncaught '<b>late</b>'");
    await demo.run('async function f() {\n  null.a;\n}\nf();\n0;');
    await expect(demo.getMarkedLines('error')).toContainText('null.a');

    await demo.page.goto(`${server.url}#never-stored`);
    await demo.expectFindings(1);
    await demo.editor.press('ControlOrMeta+Home');
    await demo.page.keyboard.press('Enter');
    await demo.panel.getByRole('article').getByText('playground:17').click();
    await expect(demo.getMarkedLines('location')).toHaveText('  return false;');
    await demo.panel.getByRole('slider').press('ArrowLeft');
    await expect(demo.getMarkedLines('event')).toHaveText('  return false;');
    await demo.panel.getByRole('button', { name: 'Back to live' }).click();
    await expect(demo.getMarkedLines('event')).toHaveCount(0);
  });

  test('a draft survives a reload, and a link runs only after a click, without the site’s storage', async () => {
    const { page } = demo;
    await demo.paste(READ_STORAGE);
    await demo.open('Fibonacci');
    await demo.expectOutput('6765');
    await demo.open('Your code');
    await page.reload();
    await expect(demo.editor).toContainText('indexedDB.open');
    await demo.press('Share');
    const link = await page.getByRole('textbox', { name: 'Link' }).inputValue();
    expect(link).toContain('/any/path/#code=');

    await page.goto('about:blank');
    await page.goto(link);
    await expect(demo.editor).toContainText('indexedDB.open');
    await expect(demo.status).toHaveText('Not running');
    await demo.press('Run');
    await demo.expectOutput('null 0 denied denied');

    await page.goto(link.slice(0, -30));
    await expect(page.getByRole('alert')).toContainText('may have been cut off');
    await demo.open('Your code');
    await demo.press('Reset');
    await expect(demo.editor).toContainText('fewestCoins');
    await demo.editor.press('ControlOrMeta+z');
    await expect(demo.editor).toContainText('indexedDB.open');
  });

  test('the panel resizes and hides, both themes pass axe, and a narrow page does not overflow', async () => {
    const { page, panel } = demo;
    const handle = await page.getByRole('separator', { name: 'Panel height' }).boundingBox();
    await page.mouse.move(700, handle.y + 4);
    await page.mouse.down();
    await page.mouse.move(700, 500);
    await page.mouse.up();
    await expect(panel).toHaveCSS('height', '500px');

    await demo.run('console.warn(1);\nconsole.log(2);\nnull.a; // The bug: null');
    await demo.expectOutput('TypeError');
    await page.evaluate(readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8'));
    for (const [theme, accentColor] of [
      ['dark', 'rgb(168, 199, 250)'],
      ['light', 'rgb(11, 87, 208)'],
    ]) {
      await page.getByRole('button', { name: `Use the ${theme} theme` }).click();
      await expect(panel.locator('.lru-panel')).toHaveAttribute('data-theme', theme);
      await expect(page.getByRole('button', { name: 'Run', exact: true })).toHaveCSS(
        'background-color',
        accentColor,
      );
      const { violations } = await page.evaluate(
        'axe.run({ exclude: ["lru-lens-panel"] }, { iframes: false })',
      );
      expect(violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`))).toEqual([]);
    }
    await page.getByRole('button', { name: 'Panel in page' }).click();
    await expect(panel).toBeHidden();

    await page.setViewportSize({ width: 360, height: 700 });
    await page.getByLabel('Example', { exact: true }).selectOption('thrashing');
    await expect(page.getByRole('heading', { level: 1 })).toHaveText('Thrashing');
    expect(
      await page.evaluate(() => document.documentElement.scrollWidth - document.documentElement.clientWidth),
    ).toBe(0);
  });
});

test('in Firefox, code runs in isolation, an error marks its line, and Stop keeps the events', async () => {
  test.slow();
  const executablePath = findFirefox();
  test.skip(!executablePath, 'No Firefox was found.');
  const browser = await launch({
    browser: 'firefox',
    executablePath,
    extraPrefsFirefox: { 'network.dns.disabled': true },
  });
  try {
    const page = await browser.newPage();
    await page.setViewport({ width: 1400, height: 1000 });
    const expectText = (selector, text) =>
      expect
        .poll(() => page.$eval(selector, (element) => element.textContent).catch(() => ''))
        .toContain(text);
    async function run(code) {
      await page.$eval('[aria-label=Code]', (editor) => editor.focus());
      await page.keyboard.down('Control');
      await page.keyboard.press('a');
      await page.keyboard.up('Control');
      await page.keyboard.type(code);
      await page.click('.button.primary');
    }
    await page.goto(server.url);
    await expectText('[role=log]', '11 takes 3 coins');

    await run(`${READ_STORAGE}\nconst a: any = null;\na.b;`);
    await expectText('[role=log]', 'null 0 denied denied');
    await expectText('.editor-line-error', 'a.b;');

    await run(`${FIB.replaceAll('\n', ' ')} fib(10); while (true);`);
    await expectText('lru-lens-panel >>> [role=grid][aria-label=Entries]', 'fib(10)');
    await page.click('.button:has([data-name=stop])');
    await expectText('[role=log]', 'Stopped.');
    await expectText('lru-lens-panel >>> [role=grid][aria-label=Entries]', 'fib(10)');
  } finally {
    await browser.close();
  }
});
