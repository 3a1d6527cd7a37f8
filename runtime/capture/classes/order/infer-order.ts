// Finds the structure that orders a cache's entries. Its newest end is the one at which a new entry appears.

import { isSameKey } from '../../../adapters/same-key.js';
import { isObject } from '../../../cache/is-object.js';
import { ABSENT, getContainerType, isCollectionType, readCell, SET_TYPE } from '../state/containers.js';
import type { EntryStore } from '../state/entry-store.js';
import { isReadableArray, readField } from '../state/fields.js';
import type { Slot } from '../state/slots.js';
import { ArrayOrder, CollectionOrder, PropertyOrder } from './key-orders.js';
import { LinkedOrder } from './linked-order.js';
import { inferListLayout, listLinks } from './list-layout.js';
import { createKeyReader, type NodeReader, REFERENCE_READER } from './node-reader.js';
import type { RealOrder } from './real-order.js';

/** The cache has a linked list or an array, but nothing has shown which end is the newest. */
export const UNORIENTED: unique symbol = Symbol('unoriented');

const SAMPLED_NODE_COUNT = 8;

type Inference = RealOrder | typeof UNORIENTED | undefined;

/** An entry that was just added or moved, and the one that was the newest before it. ABSENT stands for unknown. */
export interface OrderEvidence {
  key: unknown;
  previousKey: unknown;
}

function inferLinkedOrder(
  store: EntryStore,
  slot: Slot,
  keys: unknown[],
  evidence: OrderEvidence,
): Inference {
  const getNode = (key: unknown): unknown => (key === ABSENT ? undefined : readCell(slot.read(), key));
  const nodes = new Set(keys.map(getNode).filter(isObject));
  const isLinked = (node: unknown, reader: NodeReader): boolean =>
    listLinks(node, { nodes, reader }).some(
      ([name, target]) => target !== node && name !== store.payloadField,
    );
  const samples = nodes.values().take(SAMPLED_NODE_COUNT).toArray();
  const readers = [REFERENCE_READER, createKeyReader(store.index)];
  const reader = readers.find((candidate) => samples.some((node) => isLinked(node, candidate)));
  if (!reader) return undefined;
  const newest = getNode(evidence.key);
  const layout =
    isObject(newest) &&
    inferListLayout(newest, getNode(evidence.previousKey), { nodes, reader }, store.listSlots(nodes));
  return layout ? new LinkedOrder(slot, store.index, layout) : UNORIENTED;
}

function inferArrayOrder(
  { index, isOpaque }: EntryStore,
  slot: Slot,
  keys: unknown[],
  { key }: OrderEvidence,
): Inference {
  const array = slot.read();
  // A bug may have added or lost a key already, but a preallocated array is no queue.
  if (!isReadableArray(array) || array.length < 2 || array.length > keys.length * 4) return undefined;
  const items = Array.from({ length: array.length }, (_, offset) => readField(array, offset));
  const cells = new Set(keys.map((indexKey) => index.find(indexKey)));
  const holdsCells = items.every((item) => isObject(item) && cells.has(item));
  const holdsKeys =
    !holdsCells &&
    items.every((item) => (isObject(item) ? isCollectionType(index.type) : true) && index.has(item));
  if ((!holdsCells && !holdsKeys) || new Set(items).size < 2) return undefined;
  // If the cells may be offsets into the array, it may be storage and no order. A located payload decides that.
  const isOffset = (cell: unknown): boolean => typeof cell === 'number' && cell in items;
  if (key === ABSENT || (isOpaque && cells.values().every(isOffset))) return UNORIENTED;
  const isKey = (item: unknown): boolean =>
    holdsCells
      ? item === index.find(key)
      : isSameKey(index.type.normalizeKey(item), index.type.normalizeKey(key));
  const isNewestFirst = isKey(items[0]);
  if (isNewestFirst === isKey(items.at(-1))) return UNORIENTED;
  return new ArrayOrder(slot, index, { isNewestFirst, holdsCells });
}

/** Returns the insertion order of the container in `slot`. */
export function createContainerOrder({ index }: EntryStore, slot: Slot): RealOrder {
  const type = getContainerType(slot.read());
  return isCollectionType(type) ? new CollectionOrder(slot, index, type) : new PropertyOrder(index);
}

/** Returns the order of a linked list, an array or a Set, or undefined if the cache has none. O(n). */
export function inferOrder(store: EntryStore, evidence: OrderEvidence): Inference {
  const { index } = store;
  const keys = index.listKeys();
  const slots = store.listSlots(new Set(keys.map((key) => index.find(key))));
  const nodeSlots = store.parallelSlots.filter((slot) => getContainerType(slot.read()) === index.type);
  for (const slot of store.hasNodes ? [index.slots[0], ...nodeSlots] : nodeSlots) {
    const order = inferLinkedOrder(store, slot, keys, evidence);
    if (order) return order;
  }
  for (const slot of store.hasOffsetCells ? [] : slots) {
    const order = inferArrayOrder(store, slot, keys, evidence);
    if (order) return order;
  }
  const holdsAllKeys = (slot: Slot): boolean => {
    const set = slot.read();
    if (slot === index.slots[0] || getContainerType(set) !== SET_TYPE) return false;
    const members = [...SET_TYPE.iterateKeys(set as object)];
    return members.length === keys.length && members.every((key) => index.has(key));
  };
  const setSlot = slots.find(holdsAllKeys);
  return setSlot && createContainerOrder(store, setSlot);
}
