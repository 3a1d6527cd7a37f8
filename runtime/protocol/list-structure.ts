// The defects of a hand-written cache's linked list, relative to the order that its events report.
// The page reports them with raw keys; the event stream has key ids.

import type { KeyId } from './key-id.js';

/** The roles of a cache's methods. */
export const METHOD_ROLES = ['lookup', 'store', 'delete', 'clear'] as const;
export type MethodRole = (typeof METHOD_ROLES)[number];

/** `older` points towards the eviction end, whatever the program calls that property. */
export const LINK_DIRECTIONS = ['older', 'newer'] as const;
export type LinkDirection = (typeof LINK_DIRECTIONS)[number];

/** `head` is the sentinel or pointer at the newest end, and `tail` the one at the oldest end. */
export const LIST_ENDS = ['head', 'tail', 'null'] as const;

export interface KeyedNode<Key = KeyId> {
  key: Key;
  /** This is not the node that the list holds for `key`: it was removed or replaced. */
  isStale?: boolean;
}

export type ListNode<Key = KeyId> = KeyedNode<Key> | (typeof LIST_ENDS)[number];

export type ListDefect<Key = KeyId> =
  /** `node[link]` is `target`, which is not its neighbour in the list. */
  | { kind: 'wrong-link'; node: ListNode<Key>; link: LinkDirection; target: ListNode<Key> }
  /** `node[link]` returns to `target`, so a walk never ends. */
  | { kind: 'cycle'; node: ListNode<Key>; link: LinkDirection; target: ListNode<Key> }
  /** An entry of the index that a walk of the list does not reach. */
  | { kind: 'unlinked'; node: KeyedNode<Key> }
  /** A list node that the index does not map to. `target` is the nearest entry on its newer side, or `head`. */
  | { kind: 'unindexed'; node: KeyedNode<Key>; target: ListNode<Key> };

export const MAX_DEFECTS = 64;

export interface ListStructure<Key = KeyId> {
  /** At most MAX_DEFECTS, from the newest end. Empty when the list is consistent again. */
  defects: ListDefect<Key>[];
  /** The number of defects beyond those in `defects`. */
  omittedCount?: number;
  /** The method that had just returned. Absent if a periodic check found the defects. */
  method?: MethodRole;
}

/** Returns a copy of `structure` in which `mapKey` has replaced every key. */
export function mapStructureKeys<From, To>(
  structure: ListStructure<From>,
  mapKey: (key: From) => To,
): ListStructure<To> {
  const mapNode = (node: ListNode<From>): ListNode<To> =>
    typeof node === 'string' ? node : { ...node, key: mapKey(node.key) };
  const defects = structure.defects.map((defect) => ({
    ...defect,
    node: mapNode(defect.node),
    ...('target' in defect && { target: mapNode(defect.target) }),
  }));
  return { ...structure, defects: defects as ListDefect<To>[] };
}
