import { spawn } from 'node:child_process';
import { createProfile, EXTENSION_SWITCHES, QUIET_SWITCHES } from './browser-profile.js';
import { BROWSER_ENV_VARIABLE, findBrowser } from './find-browser.js';

/**
 * Shows a page in Chromium, with the extension loaded and DevTools open. Resolves when the browser has
 * closed, which `signal` makes it do. Rejects with the reason why it could not open.
 */
export async function openBrowser(url: string, signal: AbortSignal): Promise<void> {
  const { DISPLAY, WAYLAND_DISPLAY } = process.env;
  if (process.platform === 'linux' && !DISPLAY && !WAYLAND_DISPLAY) throw new Error('there is no display');
  const executable = findBrowser();
  if (!executable) {
    throw new Error(`Chromium was not found (set ${BROWSER_ENV_VARIABLE} to it, or to Chrome for Testing)`);
  }
  // Docked below, DevTools is wide enough to show the LRU tab.
  const profile = createProfile({
    currentDockState: 'bottom',
    'inspector-view.split-view-state': { horizontal: { size: 480 } },
  });
  const switches = [...EXTENSION_SWITCHES, ...QUIET_SWITCHES, `--user-data-dir=${profile.directory}`];
  // Chromium refuses to start as root with its sandbox on.
  if (process.getuid?.() === 0) switches.push('--no-sandbox');
  const browser = spawn(
    executable,
    [...switches, '--window-size=1400,1000', '--auto-open-devtools-for-tabs', url],
    { stdio: 'ignore' },
  );
  signal.addEventListener('abort', () => browser.kill());
  try {
    const code = await new Promise((resolve, reject) => browser.on('exit', resolve).on('error', reject));
    if (code !== 0 && !signal.aborted) throw new Error(`${executable} exited with ${code ?? 'a signal'}`);
  } finally {
    profile.remove();
  }
}
