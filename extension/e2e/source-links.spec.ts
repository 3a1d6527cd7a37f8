import { transformSync } from 'esbuild';
import { parseSync } from 'oxc-parser';
import { tablesPass, transform } from '../../runtime/transform/index.js';
import { getButton } from './harness/panel-views.js';
import { expect, test } from './harness/test.js';

const RUNTIME_PATH = './runtime/devtools/instrument.js';

/** `price` has a finding, since its key omits `count`. */
const SOURCE = `const prices = {};
function price(item, count) {
  if (item in prices) return prices[item];
  return (prices[item] = count * 3);
}
const lengths = {};
function measure(text) {
  if (text in lengths) return lengths[text];
  return (lengths[text] = text.length);
}
price('tea', 1), price('tea', 2), measure('tea');`;

/** Instruments SOURCE as src/shop.js, which leaves its line numbers unchanged. */
function instrumentSource(runtimePath: string): string {
  const bindRuntime = (name) => `import * as ${name} from '${runtimePath}';`;
  return transform(SOURCE, { path: 'src/shop.js' }, { parser: parseSync, passes: [tablesPass], bindRuntime })
    .output.code;
}

test('the header, the Overview and a finding each open their line in the Sources panel', async ({ lens }) => {
  const { code } = transformSync(instrumentSource('./runtime.js'), {
    sourcefile: 'src/shop.js',
    sourcemap: 'inline',
  });
  const view = await lens.open({
    files: { 'app.js': code, 'runtime.ts': `import 'lru-lens/devtools'; export * from '${RUNTIME_PATH}';` },
    body: '<script type="module" src="app.js"></script>',
  });
  const { panel, devtools } = view;
  const expectOpenedLine = async (text) => {
    await expect(devtools.locator('.cm-activeLine, .cm-highlightedLine', { hasText: text })).toBeVisible();
    await expect(devtools.getByRole('tab', { name: 'shop.js', selected: true })).toBeVisible();
    await view.showPanel();
  };

  // DevTools loads source maps in the background.
  await expect
    .poll(() =>
      panel.evaluate(
        'new Promise((done) => chrome.devtools.inspectedWindow.getResources((resources) => done(resources.map(({ url }) => url))))',
      ),
    )
    .toContainEqual(expect.stringMatching(/src\/shop\.js$/));
  await getButton(panel, 'shop.js:2').click();
  await expectOpenedLine('function price(');

  await panel.getByRole('tab', { name: 'Overview' }).click();
  await panel.getByRole('gridcell', { name: 'measure' }).click({ button: 'right' });
  await panel.getByRole('menuitem', { name: 'Go to source' }).click();
  await expectOpenedLine('function measure(');

  await panel.getByRole('tab', { name: 'Findings (1)' }).click();
  await panel
    .getByRole('article')
    .getByRole('button', { name: /shop\.js:2$/ })
    .click();
  await expectOpenedLine('function price(');
});

test("in a page, a link goes to the host's editor, or else copies its location", async ({ plain }) => {
  const page = await plain.openPage({
    body: '<div id="panel" style="height: 500px"></div>',
    source: `import { mountPanel } from 'lru-lens/panel';
      ${instrumentSource(RUNTIME_PATH)}
      Object.assign(window, { opened: [], highlighted: [], hasFile: true });
      const editor = {
        openLocation: (location) => opened.push(location.file + ':' + location.line) && hasFile,
        highlightLocation: (location) => highlighted.push(location?.line ?? null),
      };
      mountPanel(document.getElementById('panel'), { editor });`,
  });
  await getButton(page, 'shop.js:2').click();
  expect(await page.evaluate('opened')).toEqual(['src/shop.js:2']);

  await getButton(page, 'Previous event').click();
  await getButton(page, 'Back to live').click();
  expect(await page.evaluate('highlighted')).toEqual([expect.any(Number), null]);

  await page.evaluate('hasFile = false');
  await getButton(page, 'shop.js:2').click();
  await expect(page.getByText(/^Copied src\/shop\.js:2:\d+$/)).toBeVisible();
});
