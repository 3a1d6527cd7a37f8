import {
  findOnPath,
  getLocalMachine,
  installDebianPackage,
  type Machine,
} from '../../../scripts/find-browser.js';

export const FIREFOX_ENV_VARIABLE = 'LRU_LENS_FIREFOX';

const COMMANDS = ['firefox-esr', 'firefox'];
const DEFAULT_INSTALL_PATHS = [
  '/Applications/Firefox.app/Contents/MacOS/firefox',
  'C:\\Program Files\\Mozilla Firefox\\firefox.exe',
];

/** Returns LRU_LENS_FIREFOX, else a Firefox on PATH or at a default install path. */
export function findFirefox(machine: Machine = getLocalMachine()): string | undefined {
  const configuredPath = machine.env[FIREFOX_ENV_VARIABLE];
  if (configuredPath && !machine.exists(configuredPath)) {
    throw new Error(
      `${FIREFOX_ENV_VARIABLE} must be the path of a Firefox executable; there is no file "${configuredPath}"`,
    );
  }
  return configuredPath || findOnPath(machine, COMMANDS) || DEFAULT_INSTALL_PATHS.find(machine.exists);
}

/** Finds Firefox, or installs Debian's when root. Without one, its tests are skipped. */
export function ensureFirefox(machine: Machine = getLocalMachine()): string | undefined {
  return findFirefox(machine) ?? installDebianPackage(machine, 'firefox-esr');
}
