// "Instrument and reload": a page's Content Security Policy and integrity checks allow and block what they did before.

import { hash } from 'node:crypto';
import { createMemoScript, expectListed, instrumentAndReload } from './harness/instrumentation.js';
import { getCacheItem } from './harness/panel-checks.js';
import { getGrid } from './harness/panel-views.js';
import { StaticServer } from './harness/static-server.js';
import { expect, test } from './harness/test.js';

const computeHash = (text, algorithm = 'sha256') => `${algorithm}-${hash(algorithm, text, 'base64')}`;

test('an edit to a memo table in an inline script under a strict CSP changes the page’s answer', async ({
  lens,
}) => {
  const allowed = `${createMemoScript('fib')}
    document.querySelector('button').onclick = () => { document.querySelector('output').value = fib(11); };`;
  const headerOnly = createMemoScript('blockedByMeta');
  const policy = `default-src 'none'; require-trusted-types-for 'script'; script-src '${computeHash(allowed)}'`;
  await using server = await StaticServer.start({
    'index.html': {
      headers: {
        'content-security-policy': `${policy} '${computeHash(headerOnly)}' '${computeHash(createMemoScript('blockedByHeader'))}x'`,
      },
      content: `<!doctype html>
        <meta http-equiv="Content-Security-Policy"
          content="script-src '${computeHash(allowed)}' '${computeHash(createMemoScript('blockedByHeader'))}'">
        <button>Compute</button><output></output>
        <script>${allowed.replaceAll('\n', '\r\n')}</script>
        <script>${headerOnly}</script>
        <script>${createMemoScript('blockedByHeader')}</script>
        <script src="external.js"></script>`,
    },
    'external.js': createMemoScript('external'),
  });
  const view = await lens.open({ url: server.origin });
  const { panel, page, devtools } = view;
  expect(await page.evaluate('results')).toEqual({ fib: 55 });
  await instrumentAndReload(view);
  expect(await page.evaluate('results')).toEqual({ fib: 55 });

  await getGrid(panel, 'Entries').getByRole('row').filter({ hasText: 'fib(10)' }).dblclick();
  await panel.getByRole('textbox', { name: /^Value of/ }).fill('1000');
  await devtools.keyboard.press('Enter');
  await expect.poll(() => page.evaluate('fibMemo[10]')).toBe(1000);
  await page.getByRole('button').click();
  await expect(page.locator('output')).toHaveText('1034');
});

test('integrity values are updated, and a script that fails its check stays blocked', async ({ lens }) => {
  const names = ['classic', 'preloaded', 'mapped', 'dynamic', 'tampered'];
  const scripts = Object.fromEntries(names.map((name) => [`${name}.js`, createMemoScript(name)]));
  const getIntegrity = (name) => computeHash(scripts[`${name}.js`], 'sha384');
  const importMap = JSON.stringify({ integrity: { './mapped.js': getIntegrity('mapped') } });
  const loader = `import './mapped.js';
    const integrity = await (await fetch('manifest.txt')).text();
    document.head.append(Object.assign(document.createElement('script'), { src: 'dynamic.js', integrity }));`;
  const sources = [...names.map(getIntegrity), computeHash(importMap), computeHash(loader)];
  await using server = await StaticServer.start({
    ...scripts,
    'tampered.js': `${scripts['tampered.js']};`,
    'manifest.txt': getIntegrity('dynamic'),
    'index.html': {
      headers: {
        'content-security-policy': `script-src ${sources.map((source) => `'${source}'`).join(' ')}`,
      },
      content: `<!doctype html>
        <script type="importmap">${importMap}</script>
        <link rel="modulepreload" href="preloaded.js" integrity="${getIntegrity('preloaded')}">
        <script src="classic.js" integrity="${getIntegrity('classic')}"></script>
        <script src="tampered.js" integrity="${getIntegrity('tampered')}"></script>
        <script type="module" src="preloaded.js" integrity="${getIntegrity('preloaded')}"></script>
        <script type="module">${loader}</script>`,
    },
  });
  const view = await lens.open({ url: server.origin });
  const { panel, page } = view;
  const expectedResults = { classic: 55, preloaded: 55, mapped: 55, dynamic: 55 };
  await expect.poll(() => page.evaluate('results')).toEqual(expectedResults);
  await instrumentAndReload(view);
  for (const name of ['classic', 'preloaded', 'mapped'])
    await expect(getCacheItem(panel, name)).toBeVisible();
  await expect.poll(() => page.evaluate('results')).toEqual(expectedResults);
  await expectListed(
    panel,
    /tampered\.js It does not match its integrity/,
    /dynamic\.js The page sets its integrity/,
  );

  await test.step('a script that is tampered with after it was transformed is blocked too', async () => {
    server.files['classic.js'] += ';';
    await page.reload();
    await expect.poll(() => page.evaluate('results')).toEqual({ preloaded: 55, mapped: 55, dynamic: 55 });
  });
});
