import type { CacheDescriptor } from '../../protocol/events.js';
import type { KeyId } from '../../protocol/key-id.js';
import { formatCount } from '../formatting/quantities.js';
import { getCacheOrigin } from './detection/cache-origin.js';

export interface Advice {
  fix: string;
  /** The fix as code, if one snippet applies to this cache. */
  code?: string;
}

export interface FindingMessage extends Advice {
  /** Starts with the term that a programmer would search for. */
  title: string;
  evidence: string;
  /** Further sentences of evidence, for a reader that has no links. */
  details?: string[];
}

/** Formats a call as source code, such as `fib(12)`. `cache` defaults to the finding's, and `args` to `key`. */
export type CallFormatter = (call: { cache?: number; key: KeyId; args?: KeyId }) => string;

export function formatList(items: string[], type: 'conjunction' | 'disjunction' = 'conjunction'): string {
  return new Intl.ListFormat('en', { type }).format(items);
}

/** Returns the code that creates this cache with `options`. Undefined for another library's, whose options differ. */
export function formatOptionsCode(meta: CacheDescriptor, options: string): string | undefined {
  if (getCacheOrigin(meta) !== 'lru-lens') return undefined;
  if (meta.perInstance) return `@memoized({ ${options} })`;
  return meta.kind === 'function' ? `memoize(fn, { ${options} })` : `new LruCache({ ${options} })`;
}

/** Returns the cache's name if it is a valid identifier, and otherwise `f`. */
export function getIdentifier({ name }: CacheDescriptor): string {
  return /^[\p{L}_$][\p{L}\d_$]*$/u.test(name) ? name : 'f';
}

/** Returns ` on line 12`, or an empty string if `line` is unknown. */
export function formatLineSuffix(line: number | undefined): string {
  return line === undefined ? '' : ` on line ${line}`;
}

/** The advice for a memoized function that is passed directly to `map`. */
export function getArrayCallbackAdvice(meta: CacheDescriptor): Advice {
  return {
    fix: 'map, filter and forEach also pass the index and the array, and both become part of the key. Pass only the element:',
    code: `list.map((x) => ${getIdentifier(meta)}(x))`,
  };
}

const MAX_LISTED_CYCLE_LENGTH = 10;

/** Returns `f(1) → f(2) → f(4) → f(1)`. The middle of a long cycle is elided. */
export function formatCycle(calls: Parameters<CallFormatter>[0][], formatCall: CallFormatter): string {
  if (calls.length <= MAX_LISTED_CYCLE_LENGTH) return [...calls, calls[0]].map(formatCall).join(' → ');
  const [head, tail] = [calls.slice(0, 5), [...calls.slice(-3), calls[0]]].map((part) =>
    part.map(formatCall),
  );
  return [...head, `… ${formatCount(calls.length - 8)} more …`, ...tail].join(' → ');
}
