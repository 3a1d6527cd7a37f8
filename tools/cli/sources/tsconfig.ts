import { statSync } from 'node:fs';
import { dirname, isAbsolute, resolve } from 'node:path';
import { createPathsMatcher, getTsconfig, type TsConfigResult } from 'get-tsconfig';

const EXTENSIONS = ['.ts', '.tsx', '.js', '.jsx'];

const configs = new Map<string, TsConfigResult | null>();

export function getConfig(path: string): TsConfigResult | null {
  const directory = dirname(path);
  if (!configs.has(directory)) {
    try {
      configs.set(directory, getTsconfig(directory));
    } catch {
      // It extends a config that is not installed, as in a fresh clone. Most scripts run without it.
      configs.set(directory, null);
    }
  }
  return configs.get(directory) ?? null;
}

const isFile = (path: string): boolean => {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
};

function findFile(path: string): string | undefined {
  const sources = [path.replace(/\.([cm]?)js(x?)$/, '.$1ts$2'), path.replace(/\.js$/, '.tsx')];
  const completed = [path, `${path}/index`].flatMap((stem) =>
    EXTENSIONS.map((extension) => stem + extension),
  );
  // A source file takes precedence over compiled output beside it.
  return [...sources, path, ...completed].find(isFile);
}

/** Resolves `./x.js`, `./x`, a directory or a `paths` alias as TypeScript does. */
export function resolveAsTypeScript(specifier: string, importer: string): string | undefined {
  if (/^\.\.?(\/|$)/.test(specifier) || isAbsolute(specifier))
    return findFile(resolve(dirname(importer), specifier));
  const config = getConfig(importer);
  const mapped = (config && createPathsMatcher(config)?.(specifier)) ?? [];
  return mapped.map(findFile).find(Boolean);
}
