// lru-cache 5 and 6 keep their state under symbols: a Map of nodes, and a list whose head is the newest.

import { preserveRegExpStatics } from '../../../../protocol/regexp-statics.js';
import type { BuiltInAdapter } from '../../../built-in.js';
import type { FullEntry } from '../../../cache-tracker.js';
import { getSourceText } from '../../../library.js';
import { createListAdapter } from '../../list-adapter.js';
import { hasOriginalMethods, hasOwnFields, type ListLayout } from '../../list-layout.js';

interface Node {
  value: { key: unknown; value: unknown; length: number; now: number; maxAge: number };
  prev: Node | null;
  next: Node | null;
}

interface OldCache {
  max: number;
  readonly maxAge: number;
  readonly lengthCalculator: () => number;
  dumpLru(): { head: Node | null; tail: Node | null; length: number };
  set(key: unknown, value: unknown, maxAge?: number): boolean;
}

const ROLES: ListLayout['roles'] = {
  get: 'get',
  has: 'has',
  peek: 'peek',
  set: 'set',
  del: 'delete',
  reset: 'clear',
  pop: 'other',
  prune: 'sweep',
  forEach: 'sweep',
  rforEach: 'sweep',
};

/** Whether `length` is the default option, as it is written or as compilers and minifiers leave it. */
function isDefaultLength(length: object): boolean {
  const source = getSourceText(length);
  return preserveRegExpStatics(() =>
    /^(\(\)=>1|function[\w$]*\(\)\{return1;?\})$/.test(source.replace(/\s/g, '')),
  );
}

function createLayout(cache: OldCache, table: symbol): ListLayout {
  const findNode = (key: unknown): Node | undefined =>
    (Reflect.get(cache, table) as Map<unknown, Node>).get(key);
  const weighs = !isDefaultLength(cache.lengthCalculator);

  function linkNodes(newer: Node | null, older: Node | null): void {
    if (newer) newer.next = older;
    else cache.dumpLru().head = older;
    if (older) older.prev = newer;
    else cache.dumpLru().tail = newer;
  }

  function resize(max: number): void {
    if (max === 0) throw new RangeError('To lru-cache a max of 0 means no limit. Choose 1 or more.');
    cache.max = max;
  }

  return {
    roles: ROLES,
    metadata: {
      ttl: cache.maxAge || undefined,
      maxWeight: weighs && cache.max < Infinity ? cache.max : undefined,
    },
    size: () => cache.dumpLru().length,
    maxSize: () => (weighs ? Infinity : Math.floor(cache.max)),
    read(key): FullEntry | undefined {
      const entry = findNode(key)?.value;
      if (entry === undefined) return undefined;
      const ttl = entry.maxAge || cache.maxAge;
      // An entry is stale once its age exceeds its life.
      const expiresAt = ttl && entry.now + ttl + 1;
      return { key: entry.key, value: entry.value, expiresAt, weight: weighs ? entry.length : undefined };
    },
    *keys(): Iterable<unknown> {
      for (let node = cache.dumpLru().head; node; node = node.next) yield node.value.key;
    },
    replace(key, value): void {
      (findNode(key) as Node).value.value = value;
    },
    moveEntry(key, older): void {
      const node = findNode(key) as Node;
      const behind = older ? (findNode(older.key) as Node) : null;
      linkNodes(node.prev, node.next);
      linkNodes(behind ? behind.prev : cache.dumpLru().tail, node);
      linkNodes(node, behind);
    },
    restoreEntry({ key, value, expiresAt }): void {
      cache.set(key, value, expiresAt && Math.max(1, expiresAt - 1 - Date.now()));
      const entry = findNode(key)?.value;
      if (entry && expiresAt) entry.now = expiresAt - 1 - entry.maxAge;
    },
    resize: weighs ? undefined : resize,
  };
}

function describeLayout(cache: object): ListLayout | undefined {
  const [table, list] = ['cache', 'lruList'].map((name) =>
    Object.getOwnPropertySymbols(cache).find(({ description }) => description === name),
  );
  // A fork with another policy, such as node-lfu-cache, has another kind of list.
  const hasList = list && hasOwnFields(Object(Reflect.get(cache, list)), { head: 'object', tail: 'object' });
  const isKnown = table && hasList && hasOriginalMethods(cache, [...Object.keys(ROLES), 'dumpLru']);
  return isKnown && Reflect.get(cache, table) instanceof Map
    ? createLayout(cache as OldCache, table)
    : undefined;
}

export const version5Adapter: Pick<BuiltInAdapter, 'accepts' | 'attach'> = createListAdapter(describeLayout);
