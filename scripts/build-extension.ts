import { copyFileSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { EXTENSION_DIRECTORY, ROOT } from './paths.js';
import { runTool } from './run-tool.js';

const SOURCES = ['extension/chrome', 'extension/page', 'extension/panel', 'runtime'];

const getModifiedTime = (path: string): number => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

export function buildExtension(): void {
  runTool('vite/bin/vite.js', ['build', '--config', 'extension/chrome/vite.config.ts']);
  copyFileSync(join(ROOT, 'LICENSE'), join(EXTENSION_DIRECTORY, 'LICENSE'));
}

/** Builds the extension, unless dist/extension is newer than all its source files. */
export function ensureExtension(): void {
  const buildTime = getModifiedTime(join(EXTENSION_DIRECTORY, 'manifest.json'));
  const files = SOURCES.flatMap((directory) =>
    readdirSync(join(ROOT, directory), { recursive: true, encoding: 'utf8' }).map((file) =>
      join(directory, file),
    ),
  );
  const isNewer = (file: string): boolean =>
    !/\.test\.tsx?$/.test(file) && getModifiedTime(join(ROOT, file)) > buildTime;
  if ([...files, 'package.json'].some(isNewer)) buildExtension();
}
