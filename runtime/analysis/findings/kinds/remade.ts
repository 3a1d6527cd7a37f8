// One piece of code creates many caches that each serve a single call. That is a fault if they never hit, or if
// they repeat each other's work. A table that is created for one recursion over its own input does neither.

import { DISPOSED, KIND_BITS } from '../../../protocol/event-codes.js';
import type { CacheEvent, Preview } from '../../../protocol/events.js';
import type { KeyId } from '../../../protocol/key-id.js';
import { formatCount, formatPlural } from '../../formatting/quantities.js';
import { createMissSite, type FindingDefinition } from '../definition.js';
import { getCacheOrigin } from '../detection/cache-origin.js';
import { type Call, type CallRecord, toCallRecord } from '../detection/call-stack.js';
import type { Access, CacheHooks, Evidence, GroupDetector } from '../detection/detector.js';
import type { Example } from '../detection/examples.js';
import { formatLineSuffix } from '../message.js';

/** A recursive call that got a new cache instead of its caller's. */
interface NestedCreation {
  caller: CallRecord;
  call: CallRecord;
  line: number | undefined;
}

export interface RemadeEvidence extends Evidence {
  type: 'remade';
  /** The number of caches created, including the unlisted ones. */
  createdCount: number;
  /** The number of caches that `hits` and `misses` cover. */
  observedCount: number;
  hits: number;
  misses: number;
  /** The most frequent first key. */
  example: (Example & { cache: number }) | undefined;
  nestedCreation: NestedCreation | undefined;
}

const MIN_CACHES = 8;
/** A hot reload disposes of the cache that it replaces, so it never has more than two alive. */
const MIN_LIVE_CACHES = 3;
/** The fraction of the caches that must have served a single call. */
const SINGLE_USE_RATIO = 0.8;
const MIN_NESTED_KEYS = 2;
const MAX_TRACKED_CACHES = 200;

/** How one cache of the group was used. */
class CacheUsage implements CacheHooks {
  hits = 0;
  misses = 0;
  outerAccesses = 0;
  firstAccess: { key: KeyId; event: number; result: Preview | undefined } | undefined;
  nestedCreation: NestedCreation | undefined;

  constructor(
    readonly cacheId: number,
    readonly isSibling: (cacheId: number) => boolean,
    readonly onDispose: () => void,
  ) {}

  onCallStart({ fields }: CacheEvent, call: Call): void {
    if (this.firstAccess) return;
    // Two levels, for a recursion that goes through a second memoized function.
    const caller = [call.caller, call.caller?.caller].find((other) => other && this.isSibling(other.cache));
    if (caller === undefined) return;
    const line = fields?.line ?? this.nestedCreation?.line;
    this.nestedCreation = { caller: toCallRecord(caller), call: toCallRecord(call), line };
  }

  onAccess({ key, index, isHit, isOuter }: Access): void {
    if (isOuter && this.outerAccesses++ === 0) this.firstAccess = { key, event: index, result: undefined };
    if (isHit) this.hits++;
    else this.misses++;
  }

  onCallEnd({ value }: CacheEvent, _call: Call | undefined, isOuter: boolean): void {
    if (isOuter && this.firstAccess && this.outerAccesses === 1) this.firstAccess.result = value;
  }

  onCacheChange({ code }: CacheEvent): void {
    if ((code & KIND_BITS) === DISPOSED) this.onDispose();
  }
}

type UsedCache = CacheUsage & { firstAccess: object };

class RemadeDetector implements GroupDetector<RemadeEvidence> {
  readonly #usages: CacheUsage[] = [];
  /** A table is normally created for each problem, so only one that a recursion fails to pass on is a fault. */
  readonly #isTable: boolean;
  readonly #isMember: (cacheId: number) => boolean;
  #createdCount = 0;
  #liveCount = 0;
  #maxLiveCount = 0;

  constructor(isTable: boolean, isMember: (cacheId: number) => boolean) {
    this.#isTable = isTable;
    this.#isMember = isMember;
  }

  addCache(cacheId: number): CacheHooks {
    const usage = new CacheUsage(
      cacheId,
      (otherId) => otherId !== cacheId && this.#isMember(otherId),
      () => this.#liveCount--,
    );
    if (this.#usages.push(usage) > MAX_TRACKED_CACHES) this.#usages.shift();
    this.#createdCount++;
    this.#maxLiveCount = Math.max(this.#maxLiveCount, ++this.#liveCount);
    return usage;
  }

  getEvidence(unlistedCount: number): RemadeEvidence | undefined {
    const used = this.#usages.filter((usage): usage is UsedCache => usage.firstAccess !== undefined);
    const hasManyCaches =
      !this.#isTable && used.length >= MIN_CACHES && this.#maxLiveCount >= MIN_LIVE_CACHES;
    const nestedCreation = findNestedCreation(used);
    if (!hasManyCaches && !nestedCreation) return undefined;
    const firstCalls = new Map<string, Example & { cache: number }>();
    let [hits, misses, singleUseCount] = [0, 0, 0];
    for (const usage of used) {
      const { key, event, result } = usage.firstAccess;
      const id = JSON.stringify([key, result]);
      firstCalls.set(id, { cache: usage.cacheId, key, event, count: (firstCalls.get(id)?.count ?? 0) + 1 });
      hits += usage.hits;
      misses += usage.misses;
      if (usage.outerAccesses === 1) singleUseCount++;
    }
    const neverHits = hits === 0;
    const repeatsWork = firstCalls.size <= used.length / 2;
    const isSingleUse = singleUseCount >= used.length * SINGLE_USE_RATIO;
    if (!nestedCreation && !(isSingleUse ? neverHits || repeatsWork : neverHits && repeatsWork))
      return undefined;
    const [example] = [...firstCalls.values()].sort((a, b) => b.count - a.count);
    const createdCount = this.#createdCount + unlistedCount;
    return {
      type: 'remade',
      createdCount,
      observedCount: used.length,
      hits,
      misses,
      example,
      nestedCreation,
    };
  }
}

/**
 * Finds a recursion that gives its sub-calls new caches. If one key has different results in them, they solve
 * different problems, as when each node of a tree has its own table.
 */
function findNestedCreation(used: UsedCache[]): NestedCreation | undefined {
  const results = new Map<KeyId, Preview>();
  const keys = new Set<KeyId>();
  const nested = used.filter(({ nestedCreation }) => nestedCreation !== undefined);
  for (const { firstAccess } of nested) {
    const { key, result } = firstAccess;
    keys.add(key);
    if (result === undefined) continue;
    if ((results.get(key) ?? result) !== result) return undefined;
    results.set(key, result);
  }
  const isWasteful = keys.size < nested.length || nested.every(({ hits }) => hits === 0);
  return keys.size >= MIN_NESTED_KEYS && isWasteful ? nested[0].nestedCreation : undefined;
}

export const remade: FindingDefinition<RemadeEvidence> = {
  kind: 'remade',
  scope: 'group',
  createDetector: (meta, isMember) => new RemadeDetector(meta.library === 'hand-written', isMember),
  // Its recursion does go through a cache, but never the same one.
  supersedes: ['bypassed'],
  getLine: ({ nestedCreation }) => nestedCreation?.line,
  listCalls({ nestedCreation, example }) {
    if (nestedCreation) return [nestedCreation.caller, nestedCreation.call];
    return example ? [example] : [];
  },
  findFaultSite: (_, calls) => createMissSite(calls.at(-1)),
  describe({ createdCount, observedCount, hits, misses, nestedCreation }, meta, formatCall) {
    const origin = getCacheOrigin(meta);
    const [caller, call] = nestedCreation ? [nestedCreation.caller, nestedCreation.call].map(formatCall) : [];
    if (nestedCreation && origin === 'table') {
      return {
        title: 'Memo table not passed to a recursive call',
        evidence: `${caller} calls ${call}${formatLineSuffix(nestedCreation.line)} without its table, so that call starts with an empty one. At least ${formatCount(createdCount)} tables were created.`,
        fix: 'Pass the table to every recursive call, or create it once, outside the function.',
      };
    }
    const nested = nestedCreation ? ` ${caller} created a new one for ${call}.` : '';
    const subject =
      observedCount < createdCount ? `The ${formatCount(observedCount)} that were examined` : 'Together they';
    const isMemoize = origin === 'lru-lens' && meta.kind === 'function';
    return {
      title: 'Cache recreated on every call',
      evidence: `${formatCount(createdCount)} caches of this name were created, and each started empty. ${subject} had ${formatPlural(hits, 'hit')} and ${formatPlural(misses, 'miss', 'misses')}.${nested}`,
      fix: `Create the cache once, outside the function or component that uses it.${isMemoize ? ' For a method, use @memoized.' : ''}`,
      code: isMemoize
        ? 'const cached = memoize(fn); // once, at module scope\nfunction use(x) {\n  return cached(x);\n}'
        : undefined,
    };
  },
};
