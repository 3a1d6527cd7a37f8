import { DemoPage } from '../../../extension/e2e/harness/demo-page.js';
import type { ScreenshotContext } from '../shot.js';

/** The playground, with the panel that it mounts itself. */
export async function takeScreenshots({ lens, demoUrl, getImagePath }: ScreenshotContext): Promise<void> {
  const page = await lens.openPage({ url: `${demoUrl}#partitions` });
  const demo = new DemoPage(page);
  await page.setViewportSize({ width: 1360, height: 900 });
  await demo.output.getByText('37338').waitFor();
  await demo.expectCounts(466, 99);
  await page.mouse.move(0, 0);
  await page.screenshot({ path: getImagePath('demo'), animations: 'disabled' });
}
