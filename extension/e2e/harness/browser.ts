import { type BrowserContext, chromium } from '@playwright/test';
import { createProfile, EXTENSION_SWITCHES, QUIET_SWITCHES } from '../../../scripts/browser-profile.js';
import { ensureExtension } from '../../../scripts/build-extension.js';
import { ensureBrowser } from '../../../scripts/find-browser.js';

// Without this internal switch Playwright does not attach to DevTools windows. It is why its version is pinned.
process.env.PW_CHROMIUM_ATTACH_TO_OTHER = '1';

export interface BrowserOptions {
  /** False gives a plain browser, and builds nothing. */
  extension?: boolean;
  /** More command-line switches, such as `--js-flags=--expose-gc`. */
  args?: string[];
  /** DevTools' own settings, by their stored names. */
  settings?: Record<string, unknown>;
  /** Device pixels per CSS pixel. */
  scale?: number;
}

export interface RunningBrowser {
  context: BrowserContext;
  close(): Promise<void>;
}

export async function launchBrowser(options: BrowserOptions = {}): Promise<RunningBrowser> {
  const { extension = true, args = [], scale, settings } = options;
  if (extension) ensureExtension();
  const profile = createProfile({
    currentDockState: 'undocked',
    'disable-locale-info-bar': true,
    ...settings,
  });
  const context = await chromium.launchPersistentContext(profile.directory, {
    executablePath: ensureBrowser(),
    headless: !process.env.HEADED,
    // Playwright takes a scale only together with a viewport, and otherwise resets it on each resize.
    ...(scale ? { viewport: { width: 1280, height: 900 }, deviceScaleFactor: scale } : { viewport: null }),
    ignoreDefaultArgs: ['--disable-extensions', '--disable-back-forward-cache', '--hide-scrollbars'],
    args: [
      ...QUIET_SWITCHES,
      ...(extension ? EXTENSION_SWITCHES : []),
      ...(scale ? [`--force-device-scale-factor=${scale}`] : []),
      // Larger than any size that DevTools is given: a click outside the real window misses the panel's frame.
      '--window-size=1600,1100',
      ...args,
    ],
  });
  // Outside the test runner a wait times out after 30 s, and a busy machine takes longer to open DevTools.
  if (!process.env.TEST_WORKER_INDEX) context.setDefaultTimeout(120_000);
  return {
    context,
    async close(): Promise<void> {
      await context.close();
      profile.remove();
    },
  };
}
