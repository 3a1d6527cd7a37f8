// React's memoization in real DevTools: exact counts, and an application that was not written for it.

import { INSTALL_TIMEOUT_MS } from './harness/installed-package.js';
import { instrumentAndReload } from './harness/instrumentation.js';
import { getSummary } from './harness/panel-views.js';
import { installApplications, REAL_APPLICATIONS } from './harness/real-applications.js';
import { StaticServer } from './harness/static-server.js';
import { TableProject } from './harness/table-project.js';
import { expect, test } from './harness/test.js';

test.describe.configure({ timeout: INSTALL_TIMEOUT_MS });

function createList(name) {
  return `
    const ${name}Row = memo(({ isLong }) => { runs.${name}++; return <li>{String(isLong)}</li>; });
    function ${name}List() {
      const [note, setNote] = useState('');
      const ids = useMemo(() => (note.includes('!') ? [0] : [0, 1, 2]), [note.includes('!')]);
      return <><input aria-label="${name}" value={note} onChange={(event) => setNote(event.target.value)} />
        {ids.map((id) => <${name}Row key={id} isLong={note.length > id * 2} />)}</>;
    }`;
}

/** The project renders `Orders` under StrictMode. The other list has a root of its own. */
const LISTS = `
  import { memo, useMemo, useState } from 'react';
  import { createRoot } from 'react-dom/client';
  const runs = (window.runs = { Strict: 0, Plain: 0 });
  ${createList('Strict')}
  ${createList('Plain')}
  createRoot(document.body.appendChild(document.createElement('div'))).render(<PlainList />);
  export const Orders = StrictList;`;

/** Without the policy, Excalidraw would load its fonts from another host. */
const EXCALIDRAW = `
  import '@excalidraw/excalidraw/index.css';
  import { Excalidraw } from '@excalidraw/excalidraw';
  const content = "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob:";
  document.head.append(Object.assign(document.createElement('meta'), { httpEquiv: 'content-security-policy', content }));
  document.body.style.margin = 0;
  export const Orders = () => <main style={{ height: '100vh' }}><Excalidraw excalidrawAPI={(api) => { window.api = api; }} /></main>;`;

/** Returns the sidebar's row for a cache, a component or a package. */
function getRow(panel, name) {
  return panel.getByRole('treeitem').filter({ has: panel.getByTitle(new RegExp(`^${name}\\s`)) });
}

test("counts equal the page's own, with and without StrictMode", async ({ lens }) => {
  await using project = new TableProject(LISTS);
  const { page, panel } = await lens.open({ url: await project.serve() });
  for (const name of ['Strict', 'Plain']) await page.getByLabel(name).pressSequentially('hello');
  // Each of the three rows mounts and changes once.
  expect(await page.evaluate('runs')).toEqual({ Strict: 12, Plain: 6 });
  for (const name of ['Strict', 'Plain']) {
    await getRow(panel, `${name}List.ids`).click();
    await expect(getSummary(panel)).toContainText(/Hits 5 Misses 1 .*Instances 1/);
    await getRow(panel, `${name}Row`).click();
    await expect(getSummary(panel)).toContainText(/Hits 12 Misses 6 .*Instances 3/);
    await page.getByLabel(name).press('!');
    await expect(getSummary(panel)).toContainText(/Hits 13 Misses 6 .*Instances 1/);
  }
});

const { build, interact, readySelector } = REAL_APPLICATIONS.Excalidraw;

async function expectExcalidrawToWork({ page, panel }) {
  const errors = [];
  page.on('pageerror', (error) => errors.push(error.message));
  await page.locator(readySelector).waitFor({ timeout: 120_000 });
  expect(await interact(page)).toEqual([
    ['rectangle', 400, 120],
    ['ellipse', 600, 120],
    ['text', 'A label that is long enough to wrap'],
  ]);
  expect(errors).toEqual([]);
  await getRow(panel, '@excalidraw/excalidraw').click();
  await panel
    .getByRole('treeitem')
    .filter({ has: panel.getByTitle(/\smemo\s/) })
    .first()
    .click();
  await expect(getSummary(panel)).toContainText(/Hits \d+ Misses [1-9]\d* .*Instances [1-9]/);
}

test('Excalidraw works under the plugin, and shows its memos', async ({ lens }) => {
  await using project = new TableProject(EXCALIDRAW);
  await expectExcalidrawToWork(await lens.open({ url: await project.serve() }));
});

test('a production build of Excalidraw shows its memos after Instrument and reload', async ({ lens }) => {
  await using server = await StaticServer.start(build(installApplications()));
  const view = await lens.open({ url: server.origin });
  await instrumentAndReload(view);
  await expectExcalidrawToWork(view);
});
