import { preserveRegExpStatics } from '../../protocol/regexp-statics.js';
import type { ClassSpec } from './class-spec.js';

/** A word of the name, and not letters inside one, as in `UrlRules` or `Walrus`. */
const LRU_WORD = /LRU|Lru|(?<![A-Za-z])lru|lru(?:[cC]ache)?$|[lL]east_?[rR]ecent/;

/**
 * Returns the policy that the name of a class or factory declares. The name of its file declares none, since `lru.js`
 * may hold a deliberate FIFO cache. `FifoOverLru` is a FIFO cache.
 */
export function readPolicyName(name: string): Pick<ClassSpec, 'isNamedLru' | 'isNamedFifo'> {
  return preserveRegExpStatics(() => {
    if (/fifo/i.test(name)) return { isNamedFifo: true };
    return LRU_WORD.test(name) ? { isNamedLru: true } : {};
  });
}
