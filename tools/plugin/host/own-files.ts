// The paths of this copy of the package, whether it runs from dist/lib or from its source.
import { globSync, readFileSync, statSync } from 'node:fs';
import { dirname, extname, join, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

export const toPosixPath = (path: string): string => path.replaceAll(sep, '/');

const THIS_FILE = fileURLToPath(import.meta.url);
const EXTENSION = extname(THIS_FILE);
const CODE_ROOT = join(THIS_FILE, '../../../..');
const PACKAGE_ROOT = EXTENSION === '.ts' ? CODE_ROOT : join(CODE_ROOT, '../..');

/** False for a clone that is linked, which bundlers treat as part of the application. */
export const IS_INSTALLED: boolean = PACKAGE_ROOT.split(sep).includes('node_modules');

/** A module that the plugin adds to an application. */
export interface OwnModule {
  specifier: string;
  path: string;
}

const createOwnModule = (name: string, path: string): OwnModule => ({
  specifier: `lru-lens/internal/${name}`,
  path: toPosixPath(path),
});

export const INSTRUMENT: OwnModule = createOwnModule(
  'instrument',
  join(CODE_ROOT, `runtime/devtools/instrument${EXTENSION}`),
);
export const CONNECT: OwnModule = createOwnModule(
  'connect',
  join(CODE_ROOT, `runtime/devtools/connect${EXTENSION}`),
);
export const SHOW_PANEL: OwnModule = createOwnModule(
  'show-panel',
  join(PACKAGE_ROOT, 'dist/panel/show-panel.js'),
);
export const LOADER: string = join(CODE_ROOT, `tools/plugin/loader${EXTENSION}`);

/** Returns the modules that run before the application's entry point. */
export function getStartupModules(panel: boolean): OwnModule[] {
  return panel ? [CONNECT, SHOW_PANEL] : [CONNECT];
}

/** Returns a relative specifier, which resolves to the same copy under any export conditions. */
export function getRelativeSpecifier(file: string, { path }: OwnModule): string {
  const relativePath = toPosixPath(relative(dirname(file), path));
  // There is no relative path to another drive.
  return /^(\.\.\/|\w:)/.test(relativePath) ? relativePath : `./${relativePath}`;
}

export function isOwnFile(file: string): boolean {
  if (!/dist|runtime|extension/.test(file)) return false;
  return /^(dist[\\/](lib|cjs|panel)|runtime|extension)[\\/]/.test(relative(PACKAGE_ROOT, file));
}

/** Returns a string that changes with the code of the transform. */
export function getBuildId(): string {
  if (EXTENSION === '.js') return readFileSync(join(CODE_ROOT, 'tools/build-digest.txt'), 'utf8');
  const files = globSync('{tools/plugin,runtime/transform}/**', { cwd: CODE_ROOT });
  return String(Math.max(...files.map((file) => statSync(join(CODE_ROOT, file)).mtimeMs)));
}
