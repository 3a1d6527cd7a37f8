import { isObject } from '../../cache/is-object.js';
import { computeCurrentDigest } from './digest.js';
import { openProxy } from './open-proxy.js';
import { mayBeProxy } from './shape.js';
import { readVisibleContent, type VisibleContent } from './visible-content.js';

export type Comparison = 'same' | 'different' | 'unknown';

type Pairs = VisibleContent['pairs'];

/** The maximum number of values that one comparison reads. */
const MAX_WORK = 2_000_000;

class Comparer {
  /** Some part could not be read. */
  hasHiddenContent = false;
  #work = 0;
  readonly #pending: [object, object][] = [];
  readonly #visited = new Map<object, Set<object>>();

  /** Returns false at the first difference. It uses a work list instead of recursion, so depth is unlimited. */
  run(a: unknown, b: unknown): boolean {
    if (!this.#compareValues(a, b)) return false;
    for (let next = this.#pending.pop(); next; next = this.#pending.pop()) {
      if (!this.#compareObjects(next[0], next[1])) return false;
    }
    return true;
  }

  #compareValues(a: unknown, b: unknown): boolean {
    this.#work++;
    if (Object.is(a, b)) return true;
    if (!isObject(a) || !isObject(b)) return false;
    const partners = this.#visited.get(a) ?? new Set();
    if (!partners.has(b)) this.#pending.push([a, b]);
    this.#visited.set(a, partners.add(b));
    return true;
  }

  #compareObjects(a: object, b: object): boolean {
    const [first, second] = [a, b].map((object) =>
      readVisibleContent(openProxy(object), MAX_WORK - this.#work),
    );
    if (mayBeProxy(first.kind) || mayBeProxy(second.kind)) {
      this.hasHiddenContent = true;
      return true;
    }
    if (first.type !== second.type) return false;
    if (first.items.length !== second.items.length || first.pairs.length !== second.pairs.length)
      return false;
    if (first.hidden || second.hidden) this.hasHiddenContent = true;
    // An unread value could equal its counterpart.
    if (first.hidden !== second.hidden) return true;
    for (let index = 0; index < first.items.length; index++)
      if (!this.#compareValues(first.items[index], second.items[index])) return false;
    return this.#comparePairs(first.pairs, second.pairs);
  }

  #comparePairs(first: Pairs, second: Pairs): boolean {
    const unmatched = new Map(second);
    const rest: Pairs = [];
    for (const [key, value] of first) {
      if (unmatched.has(key)) {
        if (!this.#compareValues(value, unmatched.get(key))) return false;
        unmatched.delete(key);
      } else if (isObject(key)) rest.push([key, value]);
      else return false;
    }
    if (rest.length === 0) return true;
    // Distinct key objects with equal content are matched by digest.
    const [left, right] = [rest, [...unmatched]].map((pairs) =>
      rest.length === 1 ? pairs : sortByDigest(pairs),
    );
    if (!left || !right) this.hasHiddenContent = true;
    return !left || !right || left.every((pair, index) => this.#compareValues(pair, right[index]));
  }
}

/** Returns undefined if a pair has no digest. */
function sortByDigest(pairs: Pairs): Pairs | undefined {
  const digested = pairs.map((pair) => ({ pair, digest: computeCurrentDigest(pair) ?? '' }));
  if (digested.some(({ digest }) => digest === '')) return undefined;
  return digested.sort((a, b) => +(a.digest > b.digest) - +(a.digest < b.digest)).map(({ pair }) => pair);
}

/** Compares the visible content of two values. It opens Proxies, so only a command may call it. */
export function compareValues(a: unknown, b: unknown): Comparison {
  const comparer = new Comparer();
  try {
    if (!comparer.run(a, b)) return 'different';
    return comparer.hasHiddenContent ? 'unknown' : 'same';
  } catch {
    return 'unknown';
  }
}
