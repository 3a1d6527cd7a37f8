import { readFileSync } from 'node:fs';
import { getButton } from './harness/panel-views.js';
import { expect, test } from './harness/test.js';

const APP = `
  import 'lru-lens/devtools';
  import { memoize } from 'lru-lens';
  location.hash = 'access_token=SECRET_PAGE';
  const load = memoize((url) => ({ password: 'SECRET_VALUE' }), { name: 'load' });
  window.load = load;
  load('/me?token=SECRET_KEY&page=2');`;

test('every export masks credentials, until the user clears the checkbox', async ({ lens }) => {
  const { panel, devtools } = await lens.open(APP);
  await expect(panel.getByRole('grid', { name: 'Entries' })).toContainText('SECRET_KEY');
  async function downloadExport() {
    const [file] = await Promise.all([
      devtools.waitForEvent('download'),
      getButton(panel, 'Download').click(),
    ]);
    return readFileSync(await file.path(), 'utf8');
  }

  for (const name of ['HTML file', 'Events as CSV', 'Entries as CSV', 'Trace']) {
    await getButton(panel, 'Export').click();
    await panel.getByRole('radio', { name }).check();
    await expect(panel.getByText('Credentials are masked: URL user info')).toBeVisible();
    const text = await downloadExport();
    expect(text).toMatch(/\/me\?token=«masked-\d»&page=2/);
    expect(text).not.toMatch(/SECRET_(PAGE|KEY|VALUE)/);
  }

  await getButton(panel, 'Export').click();
  await panel.getByRole('checkbox', { name: 'Mask credentials' }).uncheck();
  await expect(panel.getByText('Nothing is masked')).toBeVisible();
  expect(await downloadExport()).toContain('SECRET_KEY');
});
