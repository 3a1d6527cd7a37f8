import type { Target } from '../cache/probe.js';
import type { KeyId } from '../protocol/key-id.js';

/**
 * A breakpoint's callback, called after each access, put, removal, move, clear and resize has been buffered. It
 * receives the event's code, key and `args` field, and returns true if it paused.
 */
export type ChangeHook = (code: number, key: unknown, args: KeyId | undefined) => boolean;

/** The interface through which commands reach a cache. It holds the cache weakly. */
export interface WatchedCache {
  readonly id: number;
  /** Returns undefined once the cache is disposed or collected. */
  getTarget(): Target | undefined;
  addHook(trap: ChangeHook): void;
  removeHook(trap: ChangeHook): void;
  /** Emits a SNAPSHOT event with FROM_PANEL, after a change that no other event describes. */
  recordSnapshot(): void;
}
