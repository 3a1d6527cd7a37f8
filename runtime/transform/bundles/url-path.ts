import { findPackageName } from '../packages.js';

/** Returns the path that the panel shows for a script or an original source, such as `src/cart.ts`. */
export function getUrlPath(url: string): string {
  const encoded = (URL.parse(url)?.pathname ?? url)
    .replace(/^\/(?:@fs\/)?/, '')
    .replace(/(?<=^|\/)$/, '(index)');
  try {
    return decodeURIComponent(encoded);
  } catch {
    return encoded;
  }
}

/** Returns the package of a file. A directory such as `node_modules/.vite` holds bundles of many packages. */
export function findDependency(path: string): string | undefined {
  if (/^webpack\/(?:bootstrap|runtime)\b/.test(path)) return 'webpack';
  const name = findPackageName(path);
  return name?.startsWith('.') ? undefined : name;
}
