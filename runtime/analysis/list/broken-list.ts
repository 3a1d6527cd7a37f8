// Merges a cache's entries with the defects of its linked list, into the sequence of nodes that is drawn and described.

import { getKeyIdentity, type KeyId } from '../../protocol/key-id.js';
import type { ListDefect, ListNode } from '../../protocol/list-structure.js';
import type { CacheState } from '../../replay/cache-state.js';

/** `unindexed`: in the list but not in the index. `unlinked`: in the index but not in the list. */
export type NodeStatus = 'linked' | 'unindexed' | 'unlinked';

export interface BrokenListNode {
  key: KeyId;
  /** The entry's slot in the state, or 0 for an unindexed node, which is no entry. */
  slot: number;
  status: NodeStatus;
}

export interface LocatedDefect {
  defect: ListDefect;
  /** The index in `nodes` of the defect's node, or -1. For an end of the list, that of the node at that end. */
  index: number;
  /** For a link: the index in `nodes` of its target, or -1 if that is not among them. */
  targetIndex: number;
  /** For a link: the key of the node that it should point to, if there is one. */
  expectedKey?: KeyId | undefined;
}

export interface BrokenList {
  /** The list from its newest end, then the unlinked entries. */
  nodes: BrokenListNode[];
  /** The number of nodes before the first unlinked one. */
  listLength: number;
  /** A cycle comes first, since it causes the other defects. */
  defects: LocatedDefect[];
  omittedCount: number;
}

/** O(n) in the number of entries. Without defects, the result is the plain list. */
export function computeBrokenList(state: CacheState): BrokenList {
  const { defects = [], omittedCount = 0 } = state.structure ?? {};
  const { list, unlinked } = mergeNodes(state, defects);
  const nodes = [...list, ...unlinked];
  const findIndex = createNodeFinder(nodes, defects);

  function locateDefect(defect: ListDefect): LocatedDefect {
    const { node } = defect;
    if (!('link' in defect)) {
      return {
        defect,
        index: findIndex({ ...defect.node, isStale: defect.kind === 'unindexed' }),
        targetIndex: -1,
      };
    }
    const targetIndex = findIndex(defect.target);
    if (typeof node === 'string') {
      const index = node === 'head' ? Math.min(0, list.length - 1) : list.length - 1;
      return { defect, index, targetIndex, expectedKey: list[index]?.key };
    }
    const index = findIndex(node);
    const neighbour = list[index] && list[index + (defect.link === 'older' ? 1 : -1)];
    return { defect, index, targetIndex, expectedKey: neighbour?.key };
  }

  const cyclesFirst = defects.toSorted((a, b) => Number(b.kind === 'cycle') - Number(a.kind === 'cycle'));
  return { nodes, listLength: list.length, defects: cyclesFirst.map(locateDefect), omittedCount };
}

function mergeNodes(state: CacheState, defects: ListDefect[]): Record<'list' | 'unlinked', BrokenListNode[]> {
  const unlinkedKeys = new Set<KeyId>();
  /** By the identity of the entry on their newer side; undefined for those at the newest end. */
  const unindexedNodes = new Map<KeyId | undefined, BrokenListNode[]>();
  for (const defect of defects) {
    if (defect.kind === 'unlinked') unlinkedKeys.add(getKeyIdentity(defect.node.key));
    if (defect.kind !== 'unindexed') continue;
    const newerKey = typeof defect.target === 'string' ? undefined : getKeyIdentity(defect.target.key);
    unindexedNodes.getOrInsert(newerKey, []).push({ key: defect.node.key, slot: 0, status: 'unindexed' });
  }
  const list: BrokenListNode[] = [];
  const unlinked: BrokenListNode[] = [];
  const appendUnindexed = (newerKey: KeyId | undefined): void => {
    list.push(...(unindexedNodes.get(newerKey) ?? []));
    unindexedNodes.delete(newerKey);
  };
  appendUnindexed(undefined);
  for (const slot of state.getOrder()) {
    const key = state.keys[slot] as KeyId;
    const identity = getKeyIdentity(key);
    if (unlinkedKeys.has(identity)) unlinked.push({ key, slot, status: 'unlinked' });
    else list.push({ key, slot, status: 'linked' });
    if (unindexedNodes.has(identity)) appendUnindexed(identity);
  }
  // In the middle of an operation, the entry beside an unindexed node may have been removed already.
  return { list: list.concat(...unindexedNodes.values()), unlinked };
}

/** One key may have two nodes: that of its entry, and a stale one that is still in the list. */
function createNodeFinder(nodes: BrokenListNode[], defects: ListDefect[]): (node: ListNode) => number {
  const mentionedKeys = new Set(
    defects
      .flatMap((defect) => ('target' in defect ? [defect.node, defect.target] : [defect.node]))
      .flatMap((node) => (typeof node === 'string' ? [] : getKeyIdentity(node.key))),
  );
  const entryIndexes = new Map<KeyId, number>();
  const unindexedIndexes = new Map<KeyId, number>();
  nodes.forEach(({ key, status }, index) => {
    const identity = getKeyIdentity(key);
    if (mentionedKeys.has(identity))
      (status === 'unindexed' ? unindexedIndexes : entryIndexes).getOrInsert(identity, index);
  });
  return (node) => {
    if (typeof node === 'string') return -1;
    const identity = getKeyIdentity(node.key);
    return (node.isStale ? undefined : entryIndexes.get(identity)) ?? unindexedIndexes.get(identity) ?? -1;
  };
}
