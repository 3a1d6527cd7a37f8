import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { parseTrace, stateAt } from '../../runtime/trace/index.js';
import { serveDemo } from '../../scripts/serve-demo.js';
import { expect, test } from './harness/test.js';

const PARTITIONS = `
  import 'lru-lens/devtools';
  import { memoize } from 'lru-lens';
  const p = memoize((n) => {
    let sum = n === 0 ? 1 : 0;
    for (let k = 1; k <= n; k++) {
      for (const step of [(k * (3 * k - 1)) / 2, (k * (3 * k + 1)) / 2]) {
        if (step <= n) sum += (k % 2 ? 1 : -1) * p(n - step);
      }
    }
    return sum;
  }, { name: 'p', maxSize: 32 });
  window.p = p;`;

const SAMPLE = readFileSync(new URL('../../runtime/trace/files/samples/version-1.jsonl', import.meta.url));

const getButton = (panel, name) => panel.getByRole('button', { name, exact: true });
const getTab = (panel, name) => panel.getByRole('tab', { name });
const getEntriesGrid = (panel) => panel.getByRole('grid', { name: 'Entries' });

function pickFile(panel, name, content) {
  const file = { name, mimeType: 'application/octet-stream', buffer: Buffer.from(content) };
  return panel.locator('.lru-panel input[type=file]').setInputFiles(file);
}

async function downloadExport({ panel, devtools }, format, ...options) {
  await getButton(panel, 'Export').click();
  await panel.getByRole('radio', { name: format }).check();
  for (const option of options) await panel.getByRole('checkbox', { name: option }).click();
  const [file] = await Promise.all([devtools.waitForEvent('download'), getButton(panel, 'Download').click()]);
  return { name: file.suggestedFilename(), bytes: readFileSync(await file.path()) };
}

test('record, size, download and import', async ({ lens }) => {
  const view = await lens.open(PARTITIONS);
  const { page, panel } = view;
  await expect(panel.getByRole('treeitem', { name: /^p\b/ })).toBeVisible();
  await getButton(panel, 'Record').click();
  await page.evaluate('p(40)');
  await expect(panel.getByText(/Recording 830 events/)).toBeVisible();
  await getButton(panel, 'Stop recording').click();
  await expect(panel.getByText(/Recording [\d:]+ · 830 events/)).toBeVisible();
  const order = await page.evaluate('p.cacheExport().map(({ args }) => "p(" + args + ")")');

  const file = await downloadExport(view, 'Trace', 'gzip');
  expect(file.name).toMatch(/^lru-lens-\d+T\d+-trace\.jsonl\.gz$/);
  const state = stateAt(await parseTrace(file.bytes), 'p');
  expect([state.hits, state.misses, state.entries.map(({ label }) => label)]).toEqual([466, 99, order]);
  const shared = await downloadExport(view, 'Trace', 'gzip', 'Leave out values');
  expect(String(shared.bytes)).not.toMatch(/,37338|127\.0\.0\.1|localhost/);
  const downloadLines = async (format) =>
    String((await downloadExport(view, format)).bytes)
      .trimEnd()
      .split(/\r?\n/);
  expect(await downloadLines('Access ids')).toHaveLength(565);
  expect(await downloadLines('Events as CSV')).toHaveLength(831);
  expect((await downloadLines('Entries as CSV'))[1]).toMatch(/^1,p\(40\),37338,0,/);

  await test.step('the recording is sized, and its live cache resized', async () => {
    await getTab(panel, 'Sizing').click();
    await panel.getByLabel('Size to try').fill('24');
    await expect(
      panel.getByText(/^At 32 you hit 82% and compute 99 times; 24 would .* compute 122 times/),
    ).toBeVisible();
    await getButton(panel, 'Resize to 24').click();
    await expect.poll(() => page.evaluate('p.cacheInfo().maxSize')).toBe(24);
    await expect(panel.getByText(/^At 24 you would .* compute 122 times/)).toBeVisible();
  });

  await test.step('every view works on the imported files', async () => {
    for (const [{ name, bytes }, label] of [
      [shared, 'p(k1)'],
      [file, 'p(40)'],
    ]) {
      await pickFile(panel, name, bytes);
      await expect(panel.getByText(`${name} · 830 events`)).toBeVisible();
      // Anonymized keys have no coordinates.
      const keyMapTitles = bytes === shared.bytes ? [] : ['Key map'];
      await expect(getTab(panel, 'Key map')).toHaveCount(keyMapTitles.length);
      for (const title of [...keyMapTitles, 'Findings', 'Sizing', 'Events', 'Calls', 'Entries']) {
        await getTab(panel, title).click();
        const text =
          { Sizing: 'At 32 you hit 82%', Events: label, Calls: label, Entries: label }[title] ?? /\w/;
        await expect(panel.getByRole('tabpanel', { name: title })).toContainText(text);
      }
    }
  });

  await test.step('a bad file leaves what was open, and a cut-off one opens with a warning', async () => {
    await pickFile(panel, 'new.jsonl', '{"format":"lru-lens-trace","version":4}');
    await expect(panel.getByRole('alert')).toContainText(
      'Could not open new.jsonl. Line 1: this trace has format version 4',
    );
    await expect(getEntriesGrid(panel)).toContainText('p(40)');
    await pickFile(panel, 'cut.gz', file.bytes.subarray(0, file.bytes.length / 2));
    await expect(panel.getByText(/truncated at line \d+: \d+ of its 830 events/)).toBeVisible();
  });
});

test('"reload and record" starts at the first event, and outlasts a navigation', async ({ lens }) => {
  const view = await lens.open(`
    import 'lru-lens/devtools';
    import { LruCache } from 'lru-lens';
    window.early = new LruCache({ name: 'early', maxSize: 10 });
    for (let key = 0; key < 150000; key++) early.get(key);`);
  const { page, panel } = view;
  await expect(panel.getByRole('region', { name: 'Summary' })).toContainText('Misses 150,000');
  await getButton(panel, 'Reload and record').click();
  await expect(panel.getByText(/Recording 150,00\d events/)).toBeVisible();
  await page.goto(await lens.site.add(`${PARTITIONS} p(40);`));
  await expect(panel.getByText(/Recording 150,83\d events/)).toBeVisible();
  await getButton(panel, 'Stop recording').click();
  await expect(getButton(panel, 'Back to the page')).toBeVisible();

  const trace = await parseTrace((await downloadExport(view, 'Trace')).bytes);
  expect([trace.caches.map(({ name }) => name), trace.warnings]).toEqual([['early', 'p'], []]);
  expect(trace.events.at(1)).toMatchObject({ kind: 'miss', label: '0' });
  expect([stateAt(trace, 'early').misses, stateAt(trace, 'p').misses]).toEqual([150_000, 99]);
});

test("the demo's own panel opens dropped traces and logs with no extension", async ({ plain }) => {
  const demo = await serveDemo(0);
  try {
    const page = await plain.openPage({ url: demo.url });
    const dataTransfer = await page.evaluateHandle((text) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([text], 'dropped.jsonl'));
      return transfer;
    }, String(SAMPLE));
    await page.getByRole('toolbar', { name: 'Panel' }).dispatchEvent('drop', { dataTransfer });
    await expect(getEntriesGrid(page)).toContainText('"zoë"');

    const rows = ['007', '7', '<img src=x>', '007', '7', '007'].map(
      (url, index) => `${index};ann;${url}\r\n`,
    );
    await pickFile(
      page,
      'visits.csv',
      Buffer.from(`\ufeffVisits\r\ntime;user;url\r\n${rows.join('')}`, 'utf16le'),
    );
    await expect(getButton(page, 'Open')).toBeDisabled();
    await page.getByLabel('Key column').selectOption({ label: 'url' });
    await page.getByRole('dialog').getByLabel('Capacity').fill('2');
    await getButton(page, 'Open').click();
    await expect(page.getByText('visits.csv · 6 accesses to 3 keys')).toBeVisible();
    await getTab(page, 'Sizing').click();
    await expect(page.getByText('At 2 you hit 17%; 3 would hit 50%.')).toBeVisible();
    await getButton(page, 'Replay at 3').first().click();
    await expect(page.getByText('At 3 you hit 50%.')).toBeVisible();
    await getTab(page, 'Entries').click();
    await expect(getEntriesGrid(page)).toContainText('<img src=x>');

    await test.step("a server's log is sized and replayed by weight", async () => {
      const formatLogLine = ([method, path, size]) =>
        `::1 - - [01/Mar/2026:10:00:00 +0000] "${method} ${path} HTTP/1.1" 200 ${size}\n`;
      const requests = [
        ['GET', '/a', 600],
        ['GET', '/b', 500],
        ['POST', '/c', 1],
        ['GET', '/a', 600],
      ];
      await pickFile(page, 'access.log', requests.map(formatLogLine).join(''));
      await expect(page.getByLabel('First keys')).toHaveText('/a/b/a');
      await getButton(page, 'Open').click();
      await expect(page.getByText(/3 accesses to 2 keys · .*1 row such as "POST"/)).toBeVisible();
      await getTab(page, 'Sizing').click();
      await page.getByLabel('Limit on').selectOption('weight');
      await getButton(page, 'Replay at 1,100').first().click();
      await expect(page.getByText('At a weight of 1,100 you hit 33%.')).toBeVisible();
    });

    await test.step("a log's writes and deletes are replayed, from concatenated gzip members", async () => {
      const members = [
        '# from staging\nop,key\nset,a\nget,a\ndelete,a\n',
        'get,a\nset,café\nget,\nget,café\n',
      ];
      await pickFile(
        page,
        'ops.csv.gz',
        Buffer.concat(members.map((text) => gzipSync(Buffer.from(text, 'latin1')))),
      );
      await expect(page.getByLabel('First keys')).toHaveText('aacafé');
      await getButton(page, 'Open').click();
      await expect(page.getByText(/3 accesses to 2 keys · .*Skipped 1 row with an empty key/)).toBeVisible();
      await getTab(page, 'Events').click();
      await expect(page.getByRole('tabpanel', { name: 'Events' })).toContainText(/delete\s*a/i);
      await getTab(page, 'Sizing').click();
      await expect(page.getByText(/^At 128 you hit 67%/)).toBeVisible();
    });

    await test.step('a long import can be cancelled', async () => {
      await pickFile(
        page,
        'long.txt.gz',
        gzipSync(
          Array.from({ length: 5000 }, (_, key) => `${key}\n`)
            .join('')
            .repeat(1100),
        ),
      );
      await getButton(page, 'Open').click();
      await expect(page.getByRole('progressbar', { name: 'Opening long.txt.gz' })).toBeVisible();
      await getButton(page, 'Cancel').click();
      await expect(page.getByRole('progressbar', { name: /^Opening/ })).toHaveCount(0);
      await expect(page.getByText('ops.csv.gz · 3 accesses')).toBeVisible();
    });
  } finally {
    await demo.close();
  }
});
