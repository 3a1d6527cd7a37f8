/** The key of a call that one argument cannot identify. A call with one plain argument has that as its key. */
export class CallKey {
  /** Its id in the event stream, which a watcher computes once. */
  id: string | number | undefined;
  /** The arguments, in the form in which this kind of key holds them. */
  readonly #parts: readonly unknown[];

  /**
   * @param hash Equal keys have equal hashes. A 32-bit integer.
   * @param custom What a custom key function returned, or the serialized arguments.
   */
  constructor(
    readonly hash: number,
    parts: readonly unknown[],
    public custom?: unknown,
  ) {
    this.#parts = parts;
  }

  get parts(): readonly unknown[] {
    return this.#parts;
  }

  /** A key that holds its arguments weakly, or flattened, overrides this. */
  args(): readonly unknown[] {
    return this.#parts;
  }

  /** Unlike `instanceof`, this runs no Proxy trap. */
  static is(key: unknown): key is CallKey {
    return typeof key === 'object' && key !== null && #parts in key;
  }
}

export function getKeyHash(key: unknown): number | undefined {
  return CallKey.is(key) ? key.hash : undefined;
}
