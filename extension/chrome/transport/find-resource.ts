import type { Resource } from './resource-list.js';

function getPath(url: string): string {
  const path = url.replace(/[?#].*/, '');
  try {
    return decodeURIComponent(path);
  } catch {
    return path;
  }
}

/**
 * Returns the URL of the original source of `file`, a path relative to the project root. Each bundler adds its
 * own prefix to that path. A compiled file is never returned, since its line numbers may differ.
 */
export function findResourceUrl(
  file: string,
  resources: Pick<Resource, 'url' | 'type'>[],
): string | undefined {
  const suffix = `/${file.replace(/^(\.\.\/)+/, '')}`;
  const matches = resources.filter(
    ({ url, type }) => type.startsWith('sm-') && getPath(url).endsWith(suffix),
  );
  // `a.ts` is also a suffix of `lib/a.ts`, so take the shortest. In a tie, the last is the newest hot update.
  const minLength = Math.min(...matches.map(({ url }) => getPath(url).length));
  return matches.findLast(({ url }) => getPath(url).length === minLength)?.url;
}
