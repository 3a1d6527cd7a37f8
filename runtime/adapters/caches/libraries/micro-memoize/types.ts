// The parts of micro-memoize 5 that the adapter uses. The one-letter members are in its published types.

export interface MicroNode {
  /** The arguments, after any `transformKey`, `maxArgs` or `serialize`. */
  k: unknown[];
  v: unknown;
  /** The next older node. */
  n: MicroNode | undefined;
}

export interface MicroEvent {
  type: 'add' | 'delete' | 'hit' | 'update';
  key: unknown[];
  value: unknown;
  reason: string | undefined;
}

export interface MicroCache {
  readonly size: number;
  /** The newest node. */
  h: MicroNode | undefined;
  /** The `maxSize` option. */
  s: number;
  /** The `async` option. */
  p: boolean;
  /** Turns arguments into a key, if any option asks for that. */
  k: ((args: unknown[]) => unknown[]) | undefined;
  /** Finds a node. */
  g(key: unknown[]): MicroNode | undefined;
  /** Adds a node. */
  n(key: unknown[], value: unknown, reason?: string): MicroNode;
  /** Moves a node that is not the newest to the front. */
  u(node: MicroNode, reason: string | undefined, hit: boolean): void;
  /** Deletes a node. */
  d(node: MicroNode, reason: string): void;
  clear(): void;
  on(type: MicroEvent['type'], listener: (event: MicroEvent) => void): void;
  off(type: MicroEvent['type'], listener: (event: MicroEvent) => void): void;
}

export interface MicroMemoized {
  cache: MicroCache;
  fn: (...args: unknown[]) => unknown;
  options: { expires?: unknown };
}
