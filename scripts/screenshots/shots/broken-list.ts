import type { ScreenshotContext } from '../shot.js';

/** The screenshot in docs/guides/lru-bugs.md: a hand-written list whose links are broken. */
export async function takeScreenshots({ lens, demoUrl, getImagePath }: ScreenshotContext): Promise<void> {
  const view = await lens.open({ url: `${demoUrl}?panel=off#broken-list` });
  await view.resize({ width: 1200, height: 400 });
  await view.panel.getByRole('tab', { name: /^Findings \(/ }).waitFor();
  await view.waitInPanel('document.getAnimations().length', 0);
  await view.devtools.mouse.move(0, 0);
  await view.screenshot(getImagePath('broken-list'));
}
