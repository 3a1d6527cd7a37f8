import { throwInvalidOption } from '../cache/options.js';
import type { Store } from '../memoize/store.js';
import { createStore } from './create-store.js';

/** Creates a synchronous store in `localStorage`, with one item for each entry. Item keys start with `prefix`. */
export function localStorageStore(prefix: string): Store {
  if (typeof prefix !== 'string') throwInvalidOption('prefix', 'a string', prefix);
  return createStore(`localStorage "${prefix}"`, (name) => {
    const keyPrefix = `${prefix}:${name}:`;
    const listIds = (): string[] =>
      Array.from({ length: localStorage.length }, (_, index) => localStorage.key(index) ?? '')
        .filter((key) => key.startsWith(keyPrefix))
        .map((key) => key.slice(keyPrefix.length));
    return {
      load: () =>
        listIds().flatMap((id): [string, string][] => {
          // Another tab may have removed the item since it was listed.
          const text = localStorage.getItem(keyPrefix + id);
          return text === null ? [] : [[id, text]];
        }),
      read: (id) => localStorage.getItem(keyPrefix + id),
      count: () => listIds().length,
      write: (id, text) => localStorage.setItem(keyPrefix + id, text),
      remove: (id) => localStorage.removeItem(keyPrefix + id),
    };
  });
}
