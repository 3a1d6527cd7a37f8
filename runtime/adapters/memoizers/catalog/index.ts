// The registrations as data, for the build plugin and the anonymizer. It is under memoizers/ because the build joins
// that directory into one chunk, which the chunk of the other adapters must not import.

import { CACHE_LIBRARIES } from '../../caches/libraries/index.js';
import type { Library } from '../../library.js';
import { MEMOIZERS } from '../libraries/index.js';

export { CACHE_LIBRARIES, type Library, MEMOIZERS };

export const LIBRARIES: readonly Library[] = [...CACHE_LIBRARIES, ...MEMOIZERS];

/** Every import specifier that the build plugin looks for. */
export const LIBRARY_SPECIFIERS: readonly string[] = [
  ...new Set(LIBRARIES.flatMap(({ imports }) => Object.keys(imports))),
];

/** Returns `lodash` for `lodash/memoize`, and `@reduxjs/toolkit` for `@reduxjs/toolkit/react`. */
export function getPackageName(specifier: string): string {
  return specifier.split('/', specifier.startsWith('@') ? 2 : 1).join('/');
}

/** Returns the part of `version` that changes with a breaking release: `4` for 4.1.2, and `0.9` for 0.9.1. */
export function getMajorVersion(version: string): string {
  return version.split('.', version.startsWith('0.') ? 2 : 1).join('.');
}
