import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { EXTENSION_DIRECTORY } from './paths.js';

export const EXTENSION_SWITCHES: string[] = [
  `--disable-extensions-except=${EXTENSION_DIRECTORY}`,
  `--load-extension=${EXTENSION_DIRECTORY}`,
];

/** A temporary profile needs no updates, sync or a welcome page. */
export const QUIET_SWITCHES: string[] = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-quic',
  '--no-first-run',
  '--no-default-browser-check',
];

export interface Profile {
  directory: string;
  remove(): void;
}

/** A temporary browser profile whose DevTools start with these settings. */
export function createProfile(settings: Record<string, unknown>): Profile {
  const directory = mkdtempSync(join(tmpdir(), 'lru-lens-profile-'));
  const preferences = Object.fromEntries(
    Object.entries(settings).map(([name, value]) => [name, JSON.stringify(value)]),
  );
  mkdirSync(join(directory, 'Default'));
  writeFileSync(join(directory, 'Default', 'Preferences'), JSON.stringify({ devtools: { preferences } }));
  return { directory, remove: () => rmSync(directory, { recursive: true, force: true, maxRetries: 10 }) };
}
