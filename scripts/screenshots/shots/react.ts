import { DATA_GRID_PAGE, TableProject } from '../../../extension/e2e/harness/table-project.js';
import type { ScreenshotContext } from '../shot.js';

/** The screenshot in docs/guides/react.md. */
export async function takeScreenshots({ lens, getImagePath }: ScreenshotContext): Promise<void> {
  await using project = new TableProject(DATA_GRID_PAGE);
  const page = await lens.openPage({ url: await project.serve() });
  await page.getByText('Customer 0', { exact: true }).waitFor();
  const view = await lens.inspect(page);
  await view.resize({ width: 1100, height: 505 });
  await page.getByLabel('Note').pressSequentially('hello');
  await view.panel.getByRole('tab', { name: 'Findings (2)' }).click();
  await view.panel.getByText('It made Actions miss 5 times').waitFor();
  await view.screenshot(getImagePath('react'));
}
