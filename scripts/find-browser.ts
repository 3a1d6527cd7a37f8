import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join, posix, win32 } from 'node:path';
import { chromium } from '@playwright/test';
import { ROOT } from './paths.js';

export const BROWSER_ENV_VARIABLE = 'LRU_LENS_BROWSER';

/** Google Chrome is not here: since version 137 it ignores --load-extension. */
const COMMANDS = ['chromium', 'chromium-browser', 'chrome-for-testing'];

/** What finding a browser needs from the machine. */
export interface Machine {
  env: NodeJS.ProcessEnv;
  isWindows: boolean;
  isRoot: boolean;
  /** Where Playwright keeps its own Chromium, whether or not it has been downloaded. */
  downloadPath: string;
  exists(path: string): boolean;
  /** Returns whether the command succeeded. */
  run(command: string, args: string[]): boolean;
}

export function getLocalMachine(): Machine {
  return {
    env: process.env,
    isWindows: process.platform === 'win32',
    isRoot: process.getuid?.() === 0,
    downloadPath: chromium.executablePath(),
    exists: existsSync,
    run(command: string, args: string[]): boolean {
      console.log(`Installing a browser: ${command} ${args.join(' ')}`);
      const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
      return spawnSync(command, args, { stdio: 'inherit', env }).status === 0;
    },
  };
}

export function findOnPath(
  { env, exists, isWindows }: Machine,
  commands: string[] = COMMANDS,
): string | undefined {
  const paths = isWindows ? win32 : posix;
  const directories = (env.PATH ?? env.Path ?? '').split(paths.delimiter).filter(Boolean);
  // Windows allows quotes around a directory in PATH.
  const getExecutablePath = (directory: string, command: string): string =>
    isWindows ? paths.join(directory.replaceAll('"', ''), `${command}.exe`) : paths.join(directory, command);
  return commands
    .flatMap((command) => directories.map((directory) => getExecutablePath(directory, command)))
    .find(exists);
}

/** Finds a browser that loads unpacked extensions: LRU_LENS_BROWSER, else one on PATH, else an earlier download. */
export function findBrowser(machine: Machine = getLocalMachine()): string | undefined {
  const configuredPath = machine.env[BROWSER_ENV_VARIABLE];
  if (configuredPath && !machine.exists(configuredPath)) {
    throw new Error(
      `${BROWSER_ENV_VARIABLE} must be the path of a Chromium executable; there is no file "${configuredPath}"`,
    );
  }
  return configuredPath || findOnPath(machine) || [machine.downloadPath].find(machine.exists);
}

/** Installs a package whose command has the same name, and returns that command's path. */
export function installDebianPackage(machine: Machine, name: string): string | undefined {
  if (!machine.isRoot || !machine.exists('/etc/debian_version')) return undefined;
  const installed =
    machine.run('apt-get', ['update']) &&
    machine.run('apt-get', ['install', '--yes', '--no-install-recommends', name]);
  return installed ? findOnPath(machine, [name]) : undefined;
}

function downloadChromium(machine: Machine): string | undefined {
  const playwright = join(ROOT, 'node_modules/playwright/cli.js');
  machine.run(process.execPath, [playwright, 'install', '--no-shell', 'chromium']);
  return [machine.downloadPath].find(machine.exists);
}

/** Finds a browser, or installs one: Debian's package when root, else Playwright's download. */
export function ensureBrowser(machine: Machine = getLocalMachine()): string {
  const path = findBrowser(machine) ?? installDebianPackage(machine, 'chromium') ?? downloadChromium(machine);
  if (path) return path;
  throw new Error(
    `No browser could be installed. Install Chromium or Chrome for Testing, and set ${BROWSER_ENV_VARIABLE} to its path.`,
  );
}
