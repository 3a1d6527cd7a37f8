import type { RemovalReason } from '../cache/options.js';
import type { CacheInfo } from '../protocol/events.js';
import type { Store, StoreOptions } from './store.js';

/**
 * A function that uses no `this`. Methods use `@memoized`. The second form adds no function: it stops the
 * compiler from taking `never` as the type of a parameter that has no annotation.
 */
export type Memoizable =
  ((this: void, ...args: never) => unknown) | ((this: void, first: never, ...rest: never[]) => unknown);

/** As `Parameters`, which gives `never` for a function with a readonly rest parameter. */
export type ArgsOf<F> = F extends (...args: infer Args extends readonly unknown[]) => unknown ? Args : never;

/** As `ReturnType`, which gives `any` for such a function. */
export type ResultOf<F> = F extends (...args: never) => infer Result ? Result : never;

export type KeyMode = 'identity' | 'structural' | 'weak';

// biome-ignore lint/suspicious/noExplicitAny: only `any` lets a bare MemoizeOptions fit every function.
export interface MemoizeOptions<Args extends readonly unknown[] = any, Result = any> extends StoreOptions {
  /** Shown in the panel. Default: the function's name, else the file and line that memoized it. */
  name?: string | undefined;
  /** The most entries to keep. Default 128, or no limit with `maxWeight`; `Infinity` is unbounded, and 0 only counts. */
  maxSize?: number | undefined;
  /** The most that the results may weigh together. A heavier one is returned and not stored. It needs `weigh`. */
  maxWeight?: number | undefined;
  /** What a result weighs, in any unit: a finite number ≥ 0. A promise is weighed when it is fulfilled. */
  weigh?: ((value: Awaited<Result>, args: Args) => number) | undefined;
  /** `[args, value]` pairs that are pinned: outside maxSize, never expired, and kept by `cacheClear`. */
  initial?: Iterable<readonly [args: Readonly<Args>, value: Result | Awaited<Result>]> | undefined;
  /**
   * Which calls share an entry. `identity`, the default: the same arguments, by `Object.is`. `structural`:
   * equal content. `weak`: as identity, until an argument is collected. A function: the same result of it.
   */
  key?: KeyMode | ((...args: Args) => unknown) | undefined;
  /**
   * Milliseconds that an entry lives, checked on use with no timer. A function gives each result its own,
   * which for a promise counts from when it is fulfilled.
   */
  ttl?: number | ((value: Awaited<Result>) => number) | undefined;
  /** Whether to keep a result. A promise is shared while it is pending, and judged when it is fulfilled. */
  cacheIf?: ((value: Awaited<Result>) => unknown) | undefined;
  /** Called once for every result that leaves the cache, once the operation is complete. */
  onRemove?: ((args: Args, value: Awaited<Result>, reason: RemovalReason) => void) | undefined;
  /** Keeps results across reloads and restarts. It needs a `name`, and makes keys structural. */
  store?: Store | undefined;
  /** Warns when the function changes its arguments, or a caller changes a cached result. It is slow. */
  checkMutation?: boolean | undefined;
  /** Lets a recursion go to any depth. The function must be pure and not async: deep calls run it more than once. */
  stackSafe?: boolean | undefined;
}

export interface CacheParameters {
  name: string;
  maxSize: number;
  key: KeyMode | 'custom';
  /** Undefined if entries never expire, or if a function gives each its own. */
  ttl: number | undefined;
}

export interface ExportedEntry<Args, Result> {
  args: Args;
  value: Result;
  hits: number;
}

export interface CacheMethods<Args extends readonly unknown[], Result> {
  cacheInfo(): CacheInfo;
  /** The entries, most recent first, without the pinned ones. The list is a copy; the values are not. */
  cacheExport(): ExportedEntry<Args, Result>[];
  /** Stores a value without calling the function. Callers of an async function get it as a promise. */
  cachePut(value: Result | Awaited<Result>, ...args: Args): void;
  /** The cached value, without counting an access or moving the entry. */
  cachePeek(...args: Args): Result | undefined;
  /** Returns whether an entry was removed. A pinned one never is. */
  cacheDelete(...args: Args): boolean;
  /** Runs the function again, and stores and returns its result. It counts as neither hit nor miss. */
  cacheRefresh(...args: Args): Result;
  /** Removes all but the pinned entries, and zeroes the counts. */
  cacheClear(): void;
  /** Changes maxSize, evicting the oldest entries that no longer fit. */
  cacheResize(maxSize: number): void;
  cacheParameters(): CacheParameters;
  /** Fulfilled once the store's entries are loaded, or have failed to load. It never rejects. */
  readonly cacheReady: Promise<void>;
  /** Waits for the store. True confirms every write so far; false means that a write failed. */
  cacheFlush(): Promise<boolean>;
}

export type Memoized<F extends (...args: never) => unknown> = F &
  CacheMethods<ArgsOf<F>, ResultOf<F>> & {
    /** The original function. */
    readonly wrapped: F;
  };
