// The time that React takes to render a keystroke in a development build: plain, under the plugin, and under
// why-did-you-render. The four pages take turns, so the open panel is a session that reads the events and draws nothing.

import { mkdtempDisposableSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import type { Page } from '@playwright/test';
import { build } from 'esbuild';
import type { Lens } from '../extension/e2e/harness/lens.js';
import { installApplications } from '../extension/e2e/harness/real-applications.js';
import { REQUEST_VERSION } from '../runtime/protocol/index.js';
import { ROOT } from '../scripts/paths.js';
import lruLens from '../tools/plugin/esbuild.js';
import { KEYSTROKE_APPLICATIONS } from './keystroke-applications.js';
import { computeMedian, formatRatio, startTable } from './report.js';

const WARM_UP_KEYSTROKES = 5;
const KEYSTROKES = Number(process.env.KEYSTROKES ?? 15);
/** The page sends a keystroke's events to the panel within this time, which is counted too. */
const IDLE_MS = 40;

const PEER = '@welldone-software/why-did-you-render';
const PEER_SETUP = `
  import React from 'react';
  import whyDidYouRender from '${PEER}';
  whyDidYouRender(React, { trackAllPureComponents: true });`;

type Tool = 'none' | 'plugin' | 'peer';

async function addApplication(
  lens: Lens,
  source: string,
  tool: Tool,
  packages: string,
): Promise<{ url: string }> {
  using directory = mkdtempDisposableSync(join(tmpdir(), 'lru-lens-keystroke-'));
  writeFileSync(join(directory.path, 'setup.js'), tool === 'peer' ? PEER_SETUP : '');
  writeFileSync(join(directory.path, 'app.jsx'), `import './setup.js';${source}`);
  const { outputFiles } = await build({
    entryPoints: ['app.jsx'],
    absWorkingDir: directory.path,
    nodePaths: [packages, join(ROOT, 'node_modules')],
    alias: { react: join(packages, 'react') },
    define: { 'process.env.NODE_ENV': '"development"' },
    jsx: 'automatic',
    jsxDev: true,
    jsxImportSource: tool === 'peer' ? PEER : 'react',
    plugins: tool === 'plugin' ? [lruLens()] : [],
    bundle: true,
    write: false,
    logLevel: 'error',
  });
  const body = '<main></main><script src="app.js"></script>';
  return { url: await lens.site.add({ body, files: { 'app.js': outputFiles[0].text } }) };
}

/** Returns a function that types one character, and returns the CPU time of the scripts that it ran, in milliseconds. */
async function createTypist(page: Page): Promise<() => Promise<number>> {
  const session = await page.context().newCDPSession(page);
  await session.send('Performance.enable', { timeDomain: 'threadTicks' });
  const readScriptMs = async (): Promise<number> => {
    const { metrics } = await session.send('Performance.getMetrics');
    return (metrics.find(({ name }) => name === 'ScriptDuration')?.value ?? Number.NaN) * 1000;
  };
  await page.locator('#note').focus();
  return async (): Promise<number> => {
    const start = await readScriptMs();
    await page.keyboard.insertText('a');
    await setTimeout(IDLE_MS);
    return (await readScriptMs()) - start;
  };
}

/** Types into the pages in turn, and returns each one's times. */
async function measurePages(pages: Page[]): Promise<number[][]> {
  const typists = await Promise.all(pages.map(createTypist));
  const times = pages.map((): number[] => []);
  for (let keystroke = 0; keystroke < WARM_UP_KEYSTROKES + KEYSTROKES; keystroke++)
    for (const [index, typeCharacter] of typists.entries()) times[index].push(await typeCharacter());
  return times.map((pageTimes) => pageTimes.slice(WARM_UP_KEYSTROKES));
}

/** Connects to the page's runtime as a panel does, and resolves at its first batch. */
async function connectSession(page: Page): Promise<void> {
  await page.evaluate((lruLens) => {
    const { promise, resolve } = Promise.withResolvers<void>();
    addEventListener('message', ({ data: { type, source, batch } }): void => {
      const header = { lruLens, to: 'page', source, session: 'benchmark' };
      if (type === 'hello') postMessage({ ...header, type: 'connect', from: 0 });
      if (type !== 'batch') return;
      postMessage({ ...header, type: 'ack', batch });
      resolve();
    });
    postMessage({ lruLens, to: 'page', type: 'discover' });
    return promise;
  }, REQUEST_VERSION);
}

export async function measureKeystroke(lens: Lens): Promise<void> {
  const packages = join(installApplications(), 'node_modules');
  const printRow = startTable("A keystroke's render time, in Chromium", [
    'Application',
    'Plain, ms',
    'Panel closed',
    'Panel open, added ms',
    'why-did-you-render, added ms',
    'Ratio',
  ]);
  for (const [name, source] of Object.entries(KEYSTROKE_APPLICATIONS)) {
    if (!name.includes(process.env.APPLICATION ?? '')) continue;
    const [plainSite, pluginSite, peerSite] = await Promise.all(
      (['none', 'plugin', 'peer'] as const).map((tool) => addApplication(lens, source, tool, packages)),
    );
    const pages: Page[] = [];
    for (const site of [plainSite, pluginSite, pluginSite, peerSite]) {
      pages.push(await lens.openPage(site));
      await pages.at(-1)?.locator('#note').waitFor();
    }
    await connectSession(pages[2]);
    const [plain, closed, open, peer] = await measurePages(pages);
    await lens.reset();
    const added = [open, peer].map((times) => computeMedian(times.map((time, index) => time - plain[index])));
    printRow(
      name,
      computeMedian(plain).toFixed(1),
      formatRatio(computeMedian(closed.map((time, index) => time / plain[index]))),
      ...added.map((time) => time.toFixed(1)),
      formatRatio(added[0] / added[1]),
    );
  }
}
