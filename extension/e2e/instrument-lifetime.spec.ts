// "Instrument and reload": when it starts and ends, and what it leaves behind.

import { createMemoScript, getToolbarButton, instrumentAndReload } from './harness/instrumentation.js';
import { getCacheItem } from './harness/panel-checks.js';
import { StaticServer } from './harness/static-server.js';
import { expect, test } from './harness/test.js';

const FILES = { 'index.html': '<script src="app.js"></script>', 'app.js': createMemoScript('fib') };

/** Whether the page's function is transformed, and whether the page has the runtime. */
const readInstrumentation = (page) => page.evaluate(`[/__memo/.test(fib), '__LRU_LENS_RUNTIME__' in window]`);

test('it lasts over reloads for one tab and origin, until it is stopped', async ({ lens }) => {
  await using server = await StaticServer.start(FILES);
  const view = await lens.open({ url: server.origin });
  const { panel, page } = view;
  await page.reload();
  expect(await readInstrumentation(page)).toEqual([false, false]);
  await instrumentAndReload(view);
  await expect(getToolbarButton(panel, /^Instrumented$/)).toBeVisible();

  await test.step('Reload and record records the load', async () => {
    await Promise.all([page.waitForEvent('load'), getToolbarButton(panel, 'Reload and record').click()]);
    await expect(panel.getByText(/Recording [1-9]\d events/)).toBeVisible();
    await getToolbarButton(panel, 'Stop recording').click();
    await expect(getCacheItem(panel, 'fib')).toBeVisible();
    await panel.getByRole('button', { name: 'Back to the page' }).click();
    expect(await readInstrumentation(page)).toEqual([true, true]);
  });

  await test.step('a reload’s injected script, which holds the early events, runs before the runtime', async () => {
    const injectedScript = `window.isFirst = !('__LRU_LENS_RUNTIME__' in window)`;
    await Promise.all([
      page.waitForEvent('load'),
      panel.evaluate(`chrome.devtools.inspectedWindow.reload(${JSON.stringify({ injectedScript })})`),
    ]);
    expect(await page.evaluate('isFirst')).toBe(true);
  });

  await test.step('another tab and another origin are not instrumented', async () => {
    const otherTab = await lens.openPage({ url: server.origin });
    expect(await readInstrumentation(otherTab)).toEqual([false, false]);
    await otherTab.close();
    await page.goto(server.otherOrigin);
    expect(await readInstrumentation(page)).toEqual([false, false]);
    await expect(getToolbarButton(panel, 'Not instrumented')).toBeVisible();
    await page.goto(server.origin);
    expect(await readInstrumentation(page)).toEqual([true, true]);
  });

  await getToolbarButton(panel, 'Stop instrumenting').click();
  await expect(panel.getByText('Instrumentation stopped.')).toBeVisible();
  await page.goto(`${server.origin}/index.html`);
  expect(await readInstrumentation(page)).toEqual([false, false]);
});

test('closing DevTools ends it, with no request paused and no transformed script cached', async ({
  lens,
}) => {
  await using server = await StaticServer.start(FILES);
  const view = await lens.open({ url: server.origin });
  await instrumentAndReload(view);
  expect(await readInstrumentation(view.page)).toEqual([true, true]);

  await test.step('a breakpoint pauses in the instrumented function', async () => {
    await view.page.evaluate(`addEventListener('message', ({ data }) => {
      if (data?.command?.type === 'breakpoints') window.breakpointCount = data.command.breakpoints.length;
    })`);
    await view.panel.getByRole('button', { name: 'Breakpoints' }).click();
    await view.panel.getByRole('textbox', { name: 'Arguments' }).fill('11');
    await view.devtools.keyboard.press('Enter');
    await view.devtools.keyboard.press('Escape');
    await expect.poll(() => view.page.evaluate('window.breakpointCount')).toBe(1);
    await view.runUntilPaused('fib(12)');
    await expect(view.devtools.locator('.call-frame-title-text', { hasText: /^fib$/ })).toHaveCount(2);
    await view.resume();
  });

  await test.step('the service worker that detaches is restarted after Chrome stops it', async () => {
    const session = await lens.context.newCDPSession(view.page);
    const statuses = [];
    session.on('ServiceWorker.workerVersionUpdated', ({ versions }) => {
      for (const { scriptURL, runningStatus } of versions)
        if (scriptURL.startsWith('chrome-extension:')) statuses.push(runningStatus);
    });
    await session.send('ServiceWorker.enable');
    await session.send('ServiceWorker.stopAllWorkers');
    await expect.poll(() => statuses.join()).toMatch(/stop.*running$/);
    await session.detach();
  });

  await view.close();
  await view.page.goto(`${server.origin}/index.html`);
  await view.page.reload();
  expect(await readInstrumentation(view.page)).toEqual([false, false]);
});

test('a failure to attach, and a detachment by Chrome, are explained', async ({ lens }) => {
  await using server = await StaticServer.start(FILES);
  const view = await lens.open({ url: server.origin });
  const { panel, page } = view;
  const debuggee = '{ tabId: chrome.devtools.inspectedWindow.tabId }';
  await panel.evaluate(`chrome.debugger.attach(${debuggee}, '1.3')`);
  await getToolbarButton(panel, 'Instrument and reload').click();
  await expect(panel.getByRole('alert')).toContainText('Cannot instrument this tab. Another debugger');
  await panel.evaluate(`chrome.debugger.detach(${debuggee})`);

  await page.evaluate(async () => {
    const frame = Object.assign(document.createElement('iframe'), { srcdoc: 'viewer' });
    await new Promise((resolve) => document.body.appendChild(frame).addEventListener('load', resolve));
    frame.contentWindow.location.hash = 'page=1';
  });
  await expect.poll(() => page.frames().at(-1).url()).toBe('about:srcdoc#page=1');
  await getToolbarButton(panel, 'Instrument and reload').click();
  await expect(panel.getByRole('alert')).toContainText('a srcdoc frame whose URL has a #fragment');
  await page.reload();

  await instrumentAndReload(view);
  await page.goto('chrome://version');
  await expect(panel.getByText('a page or frame that extensions cannot debug')).toBeVisible();
  await expect(getToolbarButton(panel, 'Instrument and reload')).toBeVisible();
});
