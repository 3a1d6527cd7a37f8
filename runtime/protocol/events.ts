import type { Cause, DependencyNode } from './causes.js';
import type { EventFields } from './event-fields.js';
import type { KeyId } from './key-id.js';
import type { LinkDirection, ListStructure, MethodRole } from './list-structure.js';

/** A value as it was at the time of its event: a finite number itself, anything else as short text. */
export type Preview = number | string;

export interface CacheInfo {
  hits: number;
  misses: number;
  evictions: number;
  size: number;
  maxSize: number;
  /** In a cache that has `weigh`: the total weight of its entries, and its limit. */
  weight?: number;
  maxWeight?: number;
}

/** The panel features that a cache may not support. */
export const FEATURES = [
  'calls',
  'edit',
  'add',
  'delete',
  'move',
  'clear',
  'resize',
  'recompute',
  'source',
] as const;

export type Feature = (typeof FEATURES)[number];

export const KEY_MODES = ['identity', 'structural', 'weak', 'custom'] as const;
export const ORDERS = ['recency', 'insertion', 'unknown', 'none'] as const;
export const POLICIES = ['lru', 'fifo', 'lfu', 'sieve', 'two-generation', 'other'] as const;

export type Policy = (typeof POLICIES)[number];

/** `line` and `column` are 1-based. */
export interface SourceLocation {
  file: string;
  line: number;
  column: number;
}

/** A method of a hand-written cache, and the location of its definition. */
export interface CacheMethod {
  name: string;
  place?: SourceLocation;
}

/** `tableMemo` is TanStack Table 8's own helper, whose instances are tables. */
export const REACT_APIS = ['useMemo', 'useCallback', 'memo', 'tableMemo'] as const;

export type ReactApi = (typeof REACT_APIS)[number];

/** Returns the name of the library that holds the values of a site. */
export function getValueOwner(api: ReactApi | undefined): string {
  return api === 'tableMemo' ? 'TanStack Table' : 'React';
}

/** A call site of React's or Preact's memoization. Each key is the number of one component instance. */
export interface ReactSite {
  api: ReactApi;
  /** The component or custom hook that contains the call. For `memo`, the memoized component. */
  component: string;
}

export const FUNCTION_FORMS = ['variable', 'field', 'static-field', 'property'] as const;

/** The source of a recursive function that has no cache, as far as advice needs it. A line of 0 is unknown. */
export interface UncachedFunction {
  /** What would hold its memoized version. */
  form: (typeof FUNCTION_FORMS)[number];
  /** As in an arrow function: `async (n, index = 0)`. */
  signature?: string;
  /** A parameter is an array or object pattern. */
  destructures?: boolean;
  /** The line at which it looks in a table that it never writes. */
  lookupLine?: number;
  /** The line of a log statement or a counter, which a hit would skip. */
  sideEffectLine?: number;
}

/** The properties that are constant for a cache's lifetime. */
export interface CacheMetadata {
  name: string;
  /** The keys of a `function` are argument lists, and read as calls. */
  kind: 'cache' | 'function';
  keyMode?: (typeof KEY_MODES)[number];
  /** Milliseconds that an entry lives. */
  ttl?: number;
  /** True for one instance's cache of a `@memoized` member. All instances share the name. */
  perInstance?: boolean;
  /** A description of the store that persists it. */
  store?: string;
  /** For an observed cache: the library that made it. */
  library?: string;
  /**
   * `insertion` when a hit does not reorder, as in a Map. `unknown` when its entries are only the keys seen. `none`
   * when all entries are known but their order has no meaning. The default is `recency`.
   */
  order?: (typeof ORDERS)[number];
  /** The intended eviction policy. Without it, the analysis infers one from `order`. */
  policy?: Policy;
  /** For two generations: the entry count at which the recent generation becomes the old one. */
  generationSize?: number;
  /** For a hand-written linked list: the names of a node's link properties. */
  links?: Partial<Record<LinkDirection, string>>;
  methods?: Partial<Record<MethodRole, CacheMethod>>;
  /** The limit on the total weight of its entries. */
  maxWeight?: number;
  /** The location in the original source that creates it. */
  place?: SourceLocation;
  /** The package that creates it. Absent for the application's own caches. */
  dependency?: string;
  /** The names of the function's parameters. */
  parameters?: string[];
  /** The indexes of the parameters that a key may omit: they only guard the lookup, or it normalizes them. */
  guards?: number[];
  /** The indexes of the parameters that, by the function's source, its result may depend on. */
  resultParameters?: number[];
  /** The name of a function that does this cache's work and, by its source, calls itself. */
  selfCaller?: string;
  /** Hand-written code that reads a clock or sets a timer decides whether an entry has expired. */
  checksExpiry?: boolean;
  /** Its keys are what its input selectors return, and not its own arguments. */
  isSelector?: boolean;
  /** Its function goes on working after a hit, so the duration of a miss is not what a hit saves. */
  worksAfterHit?: boolean;
  /** With it, `parameters` are the dependencies as they are written, or `props`. */
  react?: ReactSite;
  /** For a selector or a memo: what it reads. It grows as the page runs. */
  graph?: DependencyNode;
  /** For a memo: the unstable values that have made it miss. It grows, and the event field `causes` indexes it. */
  causes?: Cause[];
  /** Set for a recursion that has no cache. It has calls, and no entries, hits or misses. */
  uncached?: UncachedFunction;
  /** For each unsupported feature, the explanation that the panel shows instead. */
  lacks?: Partial<Record<Feature, string>>;
}

/** Whether `cache` is a `memo` whose renders cannot be observed. It has no events, and `lacks.calls` is the reason. */
export function isUnwatchedMemo(cache: CacheMetadata): boolean {
  return cache.react !== undefined && cache.lacks?.calls !== undefined;
}

/** One copy of the runtime in one frame or worker. Calls nest, and gaps occur, within a source. */
export interface Source {
  id: number;
  kind: 'page' | 'iframe' | 'worker' | 'process' | 'file';
  /** A URL, a worker's name or a file's name. */
  label: string;
}

export interface CacheDescriptor extends CacheMetadata {
  /** 1 or more, and unique in its timeline. */
  id: number;
  source: Source;
}

export interface SnapshotEntry {
  key: KeyId;
  /** Absent in a trace that leaves values out. */
  value: Preview | undefined;
  hits: number;
  /** The origin of its last put, where known, and PINNED, PENDING or RESOLVED. */
  flags: number;
  /** Epoch milliseconds, or 0 for never. */
  expiresAt: number;
  /** Epoch milliseconds of its last put, or NaN where unknown. */
  putAt: number;
  /** Milliseconds that its computation took, or NaN where unknown. */
  cost: number;
  /** In a cache that weighs its entries. */
  weight?: number;
}

export interface Snapshot extends Omit<CacheInfo, 'size' | 'weight' | 'maxWeight'> {
  /** Most recent first, then the pinned ones. */
  entries: SnapshotEntry[];
  /** Present while the cache's linked list has defects. */
  structure?: ListStructure;
}

/** Those from `stale` on are results of Verify. */
export const NOTICE_TOPICS = [
  'store',
  'mutated-argument',
  'mutated-result',
  'identity',
  'not-stored',
  'shared-row',
  'outside-table',
  'narrow-cell',
  'absent-delete',
  'inherited-key',
  'cached-rejection',
  'omitted-input',
  'ambiguous-key',
  'wrong-sentinel',
  'stale',
  'misread-entry',
  'verified',
  'wrong-result',
  'wrong-for-arguments',
  'wrong-for-closure',
  'wrong-from-other-writer',
  'uncached-agrees',
] as const;

export interface Notice {
  topic: (typeof NOTICE_TOPICS)[number];
  message: string;
}

export type EventDetail = Snapshot | Notice | ListStructure;

export interface CacheEvent {
  /** A kind and its flags: see event-codes.ts. */
  code: number;
  /** The cache's id. A GAP belongs to a source, and has the source's id here. */
  cache: number;
  key: KeyId | undefined;
  /** Where its kind has one: see `hasValue`. */
  value: Preview | undefined;
  /** Epoch milliseconds. Exact for a call's miss and end; otherwise the clock's last reading. */
  time: number;
  /** With CALL: how many memoized calls were open around this one. Otherwise 0. */
  depth: number;
  /**
   * PUT and SETTLE: when it expires, or 0 (with REINSERTED: its hits). RETURN, THROW and FINISH: the milliseconds since
   * the call began, or NaN. RESIZE: the new maxSize. A gap: how many events were dropped. Otherwise 0.
   */
  amount: number;
  /** On SNAPSHOT, NOTICE and STRUCTURE. */
  detail: EventDetail | undefined;
  /** Immutable, so the log retains it without a copy. */
  fields: EventFields | undefined;
}

export function createEmptyEvent(): CacheEvent {
  return {
    code: 0,
    cache: 0,
    key: undefined,
    value: undefined,
    time: 0,
    depth: 0,
    amount: 0,
    detail: undefined,
    fields: undefined,
  };
}
