import {
  type BrokenList,
  computeBrokenList,
  type NodeStatus,
} from '../../../../runtime/analysis/list/index.js';
import { getKeyIdentity, type KeyId, type SnapshotEntry } from '../../../../runtime/protocol/index.js';
import type { EntryRows } from './entry-rows.js';

export interface NodeModel {
  /** Unique among the nodes. For an entry it is the key's identity. */
  id: KeyId;
  key: KeyId;
  /** Undefined for a node that is in the list but not in the index. */
  entry: SnapshotEntry | undefined;
  status: NodeStatus;
}

/** The nodes to draw: the list from its newest end, then the entries that it does not reach. */
export interface ListModel {
  nodeCount: number;
  /** The number of nodes that are in the list. */
  listLength: number;
  broken: BrokenList | undefined;
  getNode(index: number): NodeModel;
  /** Returns the index of the entry with `key`, or -1. */
  findIndex(key: KeyId | undefined): number;
}

const modelsByOrder = new WeakMap<EntryRows, ListModel>();

/** A consistent list is read lazily. A broken one takes O(n), once for each `order`. */
export function getListModel(order: EntryRows): ListModel {
  return modelsByOrder.getOrInsertComputed(order, order.state.structure ? createBrokenModel : createModel);
}

function createModel(order: EntryRows): ListModel {
  const { state } = order;
  return {
    nodeCount: state.size,
    listLength: state.size,
    broken: undefined,
    getNode(index): NodeModel {
      const entry = state.getEntry(order.getSlot(index));
      return { id: getKeyIdentity(entry.key), key: entry.key, entry, status: 'linked' };
    },
    findIndex(key): number {
      // Pinned entries follow the others in `order`, and have no node.
      const index = order.indexOf(key);
      return index < state.size ? index : -1;
    },
  };
}

function createBrokenModel({ state }: EntryRows): ListModel {
  const broken = computeBrokenList(state);
  const { nodes, listLength } = broken;
  return {
    nodeCount: nodes.length,
    listLength,
    broken,
    getNode(index): NodeModel {
      const { key, slot, status } = nodes[index];
      // No key id contains a NUL character.
      if (slot === 0) return { id: `\0${index}`, key, entry: undefined, status };
      return { id: getKeyIdentity(key), key, entry: state.getEntry(slot), status };
    },
    findIndex(key): number {
      const slot = key === undefined ? 0 : state.findSlot(key);
      return slot === 0 ? -1 : nodes.findIndex((node) => node.slot === slot);
    },
  };
}

/** Returns the entry's index nearest to `index` in the direction `step`, or undefined if there is none. */
export function findSelectableIndex(model: ListModel, index: number, step: 1 | -1): number | undefined {
  for (let candidate = index; candidate >= 0 && candidate < model.nodeCount; candidate += step)
    if (model.getNode(candidate).entry) return candidate;
  return undefined;
}
