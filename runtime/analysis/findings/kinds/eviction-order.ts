// An LRU cache evicts a key that is not its least recently used one.

import { ShadowCache, type ShadowEntry } from '../../../adapters/recording/shadow-cache.js';
import * as Code from '../../../protocol/event-codes.js';
import type { CacheDescriptor, CacheEvent } from '../../../protocol/events.js';
import { getKeyIdentity, type KeyId } from '../../../protocol/key-id.js';
import { formatCount, formatPlural } from '../../formatting/quantities.js';
import { formatOperation, inferPolicy } from '../../list/index.js';
import type { FindingDefinition } from '../definition.js';
import type { CacheDetector, CacheStats, Evidence } from '../detection/detector.js';
import { getMethodLocation } from '../detection/method-location.js';
import { type Advice, formatLineSuffix } from '../message.js';

/** A hit or a put. */
interface Use {
  event: number;
  method: 'lookup' | 'store';
  line: number | undefined;
}

interface WrongEviction {
  key: KeyId;
  event: number;
  /** The key that an LRU cache would have evicted. */
  expectedKey: KeyId;
  /** The use of `key` that did not move it to the front. Undefined if all did. */
  unpromotedUse: Use | undefined;
}

export interface EvictionOrderEvidence extends Evidence, WrongEviction {
  type: 'eviction-order';
  wrongCount: number;
  evictionCount: number;
}

interface TrackedKey extends ShadowEntry<KeyId> {
  key: KeyId;
  lastUseEvent: number;
  unpromotedUse: Use | undefined;
}

/** Any subset of the entries is enough to prove a wrong eviction, so the rest can go untracked. */
const MAX_TRACKED_KEYS = 20_000;
/** A library may position a promise's entry for reasons other than a use. */
const PROMISE_FLAGS = Code.PENDING | Code.RESOLVED;

/** Keeps the entries in true order of use, and compares each eviction with it. */
class EvictionOrderDetector implements CacheDetector<EvictionOrderEvidence> {
  readonly #meta: CacheDescriptor;
  readonly #keysByUse = new ShadowCache<TrackedKey>();
  /** Of the current operation's evictions, the one that was used last. It is judged when the operation ends. */
  #victim: { entry: TrackedKey; event: number } | undefined;
  #first: WrongEviction | undefined;
  #wrongCount = 0;
  #evictionCount = 0;

  constructor(meta: CacheDescriptor) {
    this.#meta = meta;
  }

  onEvent(event: CacheEvent, index: number): void {
    const kind = event.code & Code.KIND_BITS;
    if (kind === Code.CLEAR || kind === Code.SNAPSHOT || Code.invalidatesEntries(kind)) {
      this.#keysByUse.clear();
      this.#victim = undefined;
    } else if (Code.isEntryEvent(kind) && kind !== Code.MISS && kind !== Code.SETTLE) {
      this.#updateOrder(event, kind, index);
      if (!(event.code & Code.MORE)) this.#checkVictim();
    }
  }

  getEvidence({ head }: CacheStats): EvictionOrderEvidence | undefined {
    const first = this.#first;
    if (!first || inferPolicy(this.#meta, head) !== 'lru') return undefined;
    // Without a declared policy, a cache that promotes every use yet evicts another key may just not be LRU.
    const isDeclared = this.#meta.policy === 'lru';
    if (!isDeclared && !first.unpromotedUse) return undefined;
    const counts = { wrongCount: this.#wrongCount, evictionCount: this.#evictionCount };
    return { type: 'eviction-order', ...first, ...counts, suspected: !isDeclared };
  }

  #updateOrder({ code, key, fields }: CacheEvent, kind: number, index: number): void {
    const keysByUse = this.#keysByUse;
    const identity = getKeyIdentity(key as KeyId);
    let entry = keysByUse.get(identity);
    const isPromoted = !(code & (Code.IN_PLACE | Code.POSITIONED));
    const untrackedFlags = Code.RESTORED | Code.PINNED | (this.#meta.methods ? 0 : PROMISE_FLAGS);
    if (Code.isRemoval(kind) || code & untrackedFlags) {
      if (kind === Code.EVICTION) this.#evictionCount++;
      if (!entry) return;
      keysByUse.remove(entry);
      if (kind === Code.EVICTION && entry.lastUseEvent > (this.#victim?.entry.lastUseEvent ?? -1))
        this.#victim = { entry, event: index };
      return;
    }
    const isEdit = (code & Code.ORIGIN_BITS) === Code.FROM_PANEL;
    if (!isPromoted && (isEdit || kind === Code.MOVE)) return;
    // In a library, an untracked key may hold a promise, whose hits need not promote it.
    if (!entry && (keysByUse.size >= MAX_TRACKED_KEYS || (!isPromoted && !this.#meta.methods))) return;
    const wasNewest = entry !== undefined && entry === keysByUse.newest;
    entry ??= keysByUse.add(key, identity);
    keysByUse.moveToFront(entry);
    entry.lastUseEvent = index;
    if (isPromoted) entry.unpromotedUse = undefined;
    else if (!wasNewest)
      entry.unpromotedUse = {
        event: index,
        method: kind === Code.HIT ? 'lookup' : 'store',
        line: fields?.line,
      };
  }

  #checkVictim(): void {
    const victim = this.#victim;
    const { oldest } = this.#keysByUse;
    this.#victim = undefined;
    if (!victim || !oldest || oldest.lastUseEvent > victim.entry.lastUseEvent) return;
    const { key, unpromotedUse } = victim.entry;
    this.#wrongCount++;
    if (!this.#first || (unpromotedUse && !this.#first.unpromotedUse && this.#meta.policy !== 'lru'))
      this.#first = { key, event: victim.event, expectedKey: oldest.key, unpromotedUse };
  }
}

function getAdvice({ unpromotedUse }: WrongEviction, meta: CacheDescriptor): Advice {
  if (!unpromotedUse)
    return { fix: 'Evict from the end of the order that is opposite to where a used entry is inserted.' };
  const method = formatOperation(meta, unpromotedUse.method);
  const condition = unpromotedUse.method === 'lookup' ? 'on a hit' : 'also when its key is already present';
  const fix = `In ${method}, move the entry to the newest end ${condition}.`;
  if (meta.links || (meta.library !== 'Map' && !meta.methods)) return { fix };
  return {
    fix: `${fix} A Map does that only if the key is deleted first:`,
    code: 'map.delete(key);\nmap.set(key, value);',
  };
}

export const evictionOrder: FindingDefinition<EvictionOrderEvidence> = {
  kind: 'eviction-order',
  scope: 'cache',
  // LruCache and memoize are LRU by construction, and a memo table evicts nothing.
  createDetector: (meta) =>
    meta.library && meta.order !== 'unknown' && (meta.kind === 'cache' || meta.order !== 'insertion')
      ? new EvictionOrderDetector(meta)
      : undefined,
  supersedes: ['thrashing'],
  getLocation: ({ unpromotedUse }, meta) => getMethodLocation(unpromotedUse ?? { method: 'store' }, meta),
  getFaultEvent: ({ unpromotedUse, event }) => unpromotedUse?.event ?? event,
  listCalls: ({ key, expectedKey, event }, cache) => [
    { cache, key, event },
    { cache, key: expectedKey, event: -1 },
  ],
  findFaultSite: ({ key, unpromotedUse }, [call]) => ({
    call,
    breakpoint: { on: unpromotedUse ? (unpromotedUse.method === 'lookup' ? 'hit' : 'put') : 'eviction', key },
  }),
  describe(evidence, meta, formatCall) {
    const { key, expectedKey, unpromotedUse, wrongCount, evictionCount } = evidence;
    const label = formatCall({ key });
    const use =
      unpromotedUse && (meta.kind === 'cache' ? formatOperation(meta, unpromotedUse.method, label) : label);
    const lineSuffix = formatLineSuffix(getMethodLocation(unpromotedUse ?? { method: 'store' }, meta)?.line);
    const cause = use
      ? `${use}${lineSuffix} used that key, but did not move it to the newest end.`
      : `Every use moved that key to the newest end, so ${formatOperation(meta, 'store')}${lineSuffix} chose the wrong entry.`;
    const total =
      wrongCount > 1
        ? ` At least ${formatCount(wrongCount)} of ${formatPlural(evictionCount, 'eviction')} were out of order.`
        : '';
    return {
      title: 'Wrong eviction order: the evicted key was not the least recently used',
      evidence: `It evicted ${label}, although ${formatCall({ key: expectedKey })} was used less recently. ${cause}${total}`,
      ...getAdvice(evidence, meta),
    };
  },
};
