/** Persists the results of memoized functions. Create one with `lru-lens/persist` or `lru-lens/persist/node`. */
export interface Store {
  /** The location of the records, as the panel shows it. */
  readonly description: string;
  /** Internal to `memoize`. It may change in any release. */
  connect(
    cache: unknown,
    options: StoreOptions,
  ): { cacheReady: Promise<void>; cacheFlush(): Promise<boolean> };
  /**
   * Disconnects all functions from the location of this store, which frees their names. They continue to cache in
   * memory, and their records remain. Call it before re-creating a function, as in a test or a hot reload.
   */
  disconnect(): void;
}

export interface StoreOptions {
  /**
   * Records of any other version are discarded. Default: a digest of the source of the function and of its `key`
   * function. The digest does not cover other functions or variables that they use.
   */
  version?: string | number | undefined;
  /** Called for each store error. Default: a console warning. */
  onError?: ((error: Error) => void) | undefined;
}

/** The hooks that a store installs as the `persistence` of a FunctionCache. They never throw. */
export interface Persistence {
  /** Called after an entry is put, or after its promise is fulfilled. */
  save(key: unknown, onlyIfChanged?: boolean): void;
  /** Called when the application deletes `key`, which may have a record even if the cache has no entry. */
  forget(key: unknown): void;
  clear(): void;
  /** Whether `key` was loaded from a record that omits some of the arguments of its call. */
  hasRedactedArguments(key: unknown): boolean;
  /** While true, calls must go through `defer`. */
  readonly isLoading: boolean;
  /** Calls `call` with `args` once the store has loaded. */
  defer(key: unknown, args: unknown[], call: (...args: unknown[]) => unknown): Promise<unknown>;
}
