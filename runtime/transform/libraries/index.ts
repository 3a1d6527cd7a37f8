import type { Pass } from '../source-module.js';
import {
  getDecoratorLibrary,
  LIBRARY_LIKE_NAME,
  mentionsLibrary,
  SELECTOR_CREATION,
  SELECTOR_DECLARATION,
  SELECTOR_FACTORY_NAME,
  TOP_LEVEL_WRAPPED_FUNCTION,
} from './catalog.js';
import { LibraryFinder } from './library-finder.js';

/**
 * Finds the memoizers and caches of libraries, including lru-lens, and passes their names and locations to the
 * runtime.
 */
export const librariesPass: Pass = {
  shouldParse: (code, file) =>
    mentionsLibrary(code) ||
    getDecoratorLibrary(code, file) !== undefined ||
    SELECTOR_CREATION.test(code) ||
    (file.dependency === undefined &&
      (LIBRARY_LIKE_NAME.test(code) ||
        TOP_LEVEL_WRAPPED_FUNCTION.test(code) ||
        SELECTOR_FACTORY_NAME.test(code) ||
        SELECTOR_DECLARATION.test(code))),
  run: (module) => new LibraryFinder(module).run(),
};
