import type { ShadowCache, ShadowEntry } from '../../../adapters/recording/shadow-cache.js';
import type { CacheMetadata } from '../../../protocol/events.js';
import type { ListDefect } from '../../../protocol/list-structure.js';

export interface OrderWalk {
  /** The keys of the entries that the walk reached, newest first. */
  keys: unknown[];
  defects: ListDefect<unknown>[];
  /** The number of nodes or keys that it read. */
  stepCount: number;
}

/** What an operation has changed in the shadow cache. */
export interface LocalChange {
  /** The entries that were added or moved, and those whose neighbours changed. */
  entries: ShadowEntry[];
  removedKeys: unknown[];
}

/** The program's own order of its entries: its linked list, its array of keys, or the order of a Map or a Set. */
export interface RealOrder {
  readonly links?: CacheMetadata['links'];
  /**
   * Whether the entry of `key` is at the newest end, in O(1). Call it once after each operation. It returns undefined
   * if only a walk can tell.
   *
   * @param isInserted Whether the operation has added the key to the index, anew or again, where hooks show that.
   */
  isNewest(key: unknown, isInserted?: boolean): boolean | undefined;
  /** Whether the structure agrees with `shadow` at both ends and around `change`, in O(1). */
  agreesWith(shadow: ShadowCache, change: LocalChange): boolean;
  /** Reads the whole structure, in O(n). It ends whatever the structure is. */
  walk(): OrderWalk;
}
