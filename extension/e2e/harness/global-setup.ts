import { ensureExtension } from '../../../scripts/build-extension.js';
import { ensureBrowser } from '../../../scripts/find-browser.js';
import { ensureFirefox } from './find-firefox.js';

/** Installing a browser can take minutes, which must not count against the first test's time. */
export default function runGlobalSetup(): void {
  ensureBrowser();
  ensureFirefox();
  ensureExtension();
}
