import type { Lens } from '../../extension/e2e/harness/lens.js';

/** Each file in shots/ exports `async function takeScreenshots(context: ScreenshotContext): Promise<void>`. */
export interface ScreenshotContext {
  /** Chromium with the extension, at two device pixels a CSS pixel. Its tabs are closed after each file. */
  lens: Lens;
  demoUrl: string;
  /** The path of docs/images/<name>.png. */
  getImagePath(name: string): string;
}
