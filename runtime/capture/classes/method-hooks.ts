/** What the methods of a hand-written cache call, in this order. None of them throws, except on a full stack. */
export interface MethodHooks {
  /** @param methodIndex An index into `ClassSpec.methods`. */
  enter(methodIndex: number, key?: unknown, value?: unknown): void;
  /** After the index was read with `key`, which may be derived from the method's argument. */
  recordRead(key: unknown, result: unknown): void;
  /** Before `key` is written to the index. */
  recordWrite(key: unknown): void;
  /** Before `key` is removed from the index. */
  recordRemove(key: unknown): void;
  recordReturn(result: unknown): void;
  exit(): void;
}
