// `lru-lens run --open`, from the installed package, in a browser with no extension.
import { chmodSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../../scripts/paths.js';
import { CommandProject, type RunningProcess } from './harness/command-project.js';
import { FIB } from './harness/descendant-programs.js';
import { INSTALL_TIMEOUT_MS } from './harness/installed-package.js';
import { editValue, expectKeys, getCacheItem } from './harness/panel-checks.js';
import { getButton, getSummary } from './harness/panel-views.js';
import { expect, test } from './harness/test.js';

const SERVER = `
  const { LRUCache } = require('lru-cache');
  const { memoize } = require('lru-lens');
  const users = new LRUCache({ max: 3 });
  let rate = 1;
  const price = memoize((n) => n * rate, { name: 'price' });
  const server = require('http').createServer((request, response) => {
    const id = Number(request.url.slice(1));
    if (id === 0) rate = 2;
    else price(id);
    if (id > 0 && users.get(id) === undefined) users.set(id, id * 10);
    response.end(String(users.peek(id)));
  }).listen(0, '127.0.0.1', () => console.log('port', server.address().port, 'ready'));`;

let project: CommandProject;
let running: RunningProcess[] = [];
test.beforeAll(() => {
  test.setTimeout(INSTALL_TIMEOUT_MS);
  project = new CommandProject();
  project.writeBare({ 'package.json': '{}' });
  symlinkSync(join(ROOT, 'node_modules'), join(project.bare, 'node_modules'), 'junction');
});
test.afterEach(() => {
  for (const { child } of running)
    if (child.exitCode === null && !child.signalCode) process.kill(-child.pid, 'SIGKILL');
  running = [];
});
test.afterAll(() => project?.remove());
test.skip(process.platform === 'win32', 'The tests use POSIX signals.');

async function startLive(args: string[], variables = {}) {
  const command = project.start(['run', '--open', ...args], '', { BROWSER: 'none', ...variables });
  running.push(command);
  const [url] = await command.waitForMatch('stderr', /http:\S+(?=\n)/);
  const pressCtrlC = () => {
    process.kill(-command.child.pid, 'SIGINT');
    return command.exited;
  };
  return { ...command, url, pressCtrlC };
}

test('shows, edits, verifies and records a running server, past --max-events', async ({ plain }) => {
  project.writeBare({ 'server.js': SERVER });
  const live = await startLive(['server.js', '--max-events', '1']);
  const [, port] = await live.waitForMatch('stdout', /port (\d+) ready/);
  const request = async (id) => (await fetch(`http://127.0.0.1:${port}/${id}`)).text();
  for (const id of [1, 2, 3, 1]) await request(id);
  const page = await plain.openPage({ url: live.url });
  const errors = [];
  page.on('pageerror', (error) => errors.push(error.message));
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  const panel = page.mainFrame();

  await test.step('a late tab has the history, and an edit changes the responses', async () => {
    await expectKeys(panel, [1, 3, 2]);
    expect(page.url()).not.toContain('token');
    await expect(page).toHaveTitle('server.js – LRU Lens');
    await expect(getSummary(panel)).toContainText(/\d+ B/);
    await editValue(panel, 2, '77');
    expect(await request(2)).toBe('77');
    await expectKeys(panel, [2, 1, 3]);
    await expect(getButton(panel, 'Breakpoints')).toBeDisabled();
  });

  await test.step('a second tab follows too', async () => {
    const second = await plain.openPage({ url: page.url() });
    await request(4);
    await expectKeys(second.mainFrame(), [4, 2, 1]);
    await second.close();
  });

  await test.step('Verify finds the stale entries', async () => {
    await request(0);
    await getCacheItem(panel, 'price').click();
    await panel.getByRole('tab', { name: /Findings/ }).click();
    await getButton(panel, 'Verify').click();
    await getButton(panel, 'Run again and compare').click();
    await expect(panel.getByRole('region', { name: 'Verify' })).toContainText('Checked 4 entries: 4 differ.');
  });

  await test.step('a recording is sized', async () => {
    await getButton(panel, 'Record').click();
    for (let index = 0; index < 20; index++) await request((index % 5) + 1);
    await expect(panel.getByText(/Recording [1-9]\d+ events/)).toBeVisible();
    await getButton(panel, 'Stop recording').click();
    await getCacheItem(panel, 'users').click();
    await panel.getByRole('tab', { name: 'Sizing' }).click();
    await expect(panel.getByRole('tabpanel')).toContainText('At 3 you hit 10%; 5 would hit');
    await expect(getButton(panel, 'Back to the program')).toBeVisible();
  });
  expect(errors).toEqual([]);

  const { signal, stderr } = await live.pressCtrlC();
  expect(signal).toBe('SIGINT');
  expect(stderr).toMatch(/\nprice +21 +5 /);
});

test('follows a restart, with a worker as its own source', async ({ plain }) => {
  const createScript = (key) => `
    const pages = new (require('lru-cache').LRUCache)({ max: 3 }); pages.set(${key}, 1);
    new (require('worker_threads').Worker)(__dirname + '/worker.js');`;
  project.writeBare({ 'watched.js': createScript(1), 'worker.js': `${FIB} setInterval(() => fib, 1000);` });
  const live = await startLive(['--watch', 'watched.js']);
  const panel = (await plain.openPage({ url: live.url })).mainFrame();
  await expectKeys(panel, [1]);
  await expect(panel.getByRole('treeitem', { name: /worker\.js \(thread \d+\)/ })).toBeVisible();
  project.writeBare({ 'watched.js': createScript(2) });
  await expectKeys(panel, [2]);
  await editValue(panel, 0, '5');
  await expect(panel.getByRole('treeitem', { name: /^fib 4\d/ })).toHaveCount(1);
  await getCacheItem(panel, 'fib').first().click();
  await editValue(panel, 0, '6');
  expect((await live.pressCtrlC()).stderr).toMatch(/\nfib +54 +58 /);
});

for (const [title, variables] of [
  ['its own process', {}],
  ["the command's process", { NODE_OPTIONS: '--require ./preload.cjs' }],
]) {
  test(`keeps the history of a script that ran in ${title}, and refuses a busy port`, async ({ plain }) => {
    project.writeBare({
      'short.js': `${FIB} console.log('done'); process.exitCode = 3;`,
      'preload.cjs': '',
      'browser.sh': '#!/bin/sh\nprintf %s "$1" > opened.tmp && mv opened.tmp "opened-$RUN_ID"',
    });
    chmodSync(join(project.bare, 'browser.sh'), 0o755);
    const runId = crypto.randomUUID();
    const live = await startLive(['short.js'], {
      ...variables,
      BROWSER: join(project.bare, 'browser.sh'),
      RUN_ID: runId,
    });
    await live.waitForMatch('stderr', /\nfib +27 +29 [\s\S]*until you press Ctrl\+C/);
    const readOpenedUrl = () => readFileSync(join(project.bare, `opened-${runId}`), 'utf8');
    await expect(readOpenedUrl).toPass();
    expect(readOpenedUrl()).not.toContain(new URL(live.url).hash.slice('#token='.length));

    const panel = (await plain.openPage({ url: readOpenedUrl() })).mainFrame();
    await expect(panel.getByText('short.js has ended: exit code 3.')).toBeVisible();
    await panel.getByRole('tab', { name: 'Calls' }).click();
    await expect(panel.getByRole('tabpanel')).toContainText('fib(29)');

    const { port } = new URL(live.url);
    expect(
      await project.start(['run', 'short.js', '--open', '--port', port], '', variables).exited,
    ).toMatchObject({
      code: 2,
      stdout: '',
      stderr: expect.stringMatching(`^lru-lens: Port ${port} is already in use[^\\n]*\\n$`),
    });

    const { code, signal, stdout } = await live.pressCtrlC();
    expect([stdout, code ?? signal]).toEqual(['done\n', 'NODE_OPTIONS' in variables ? 'SIGINT' : 3]);
    await expect(panel.getByText('no longer running')).toBeVisible();
    await expect(panel.getByRole('tabpanel')).toContainText('fib(29)');
  });
}
