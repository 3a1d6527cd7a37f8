import type { ShadowCache, ShadowEntry } from '../../../adapters/recording/shadow-cache.js';
import { isObject } from '../../../cache/is-object.js';
import { LINK_DIRECTIONS } from '../../../protocol/list-structure.js';
import type { CacheIndex } from '../state/cache-index.js';
import { ABSENT, readCell } from '../state/containers.js';
import { formatFieldName, listFields } from '../state/fields.js';
import type { Slot } from '../state/slots.js';
import { END_NAMES, LinkedList, UNKNOWN_END } from './linked-list.js';
import type { EndName, ListLayout } from './list-layout.js';
import { walkList } from './list-walk.js';
import type { LocalChange, OrderWalk, RealOrder } from './real-order.js';

/** The order of a program's linked list. */
export class LinkedOrder implements RealOrder {
  readonly list: LinkedList;
  readonly links: RealOrder['links'];
  /** Labels a node that is still linked after it has left the index. */
  readonly #formerKeys = new WeakMap<object, unknown>();

  /** @param slot The container of the nodes: the index, or one that is parallel to it. */
  constructor(
    readonly slot: Slot,
    readonly index: CacheIndex,
    layout: ListLayout,
  ) {
    this.list = new LinkedList(layout);
    this.links = Object.fromEntries(
      Object.entries(layout.links).map(([link, name]) => [link, formatFieldName(name)]),
    );
  }

  getNode(key: unknown): unknown {
    return this.slot === this.index.slots[0] ? this.index.find(key) : readCell(this.slot.read(), key);
  }

  isNewest(key: unknown): boolean {
    const node = this.getNode(key);
    if (!isObject(node)) return false;
    this.#formerKeys.set(node, key);
    const { list } = this;
    const newest = list.readEnd('head');
    if (newest !== UNKNOWN_END) return newest === node;
    const oldest = list.readEnd('tail');
    if (list.layout.isRing && !list.hasLink('newer')) return list.readLink(oldest, 'older') === node;
    return list.readLink(node, 'newer') === list.getTerminator('head', oldest);
  }

  agreesWith(shadow: ShadowCache, { entries }: LocalChange): boolean {
    const { newest, oldest } = shadow;
    if (!newest || !oldest) return false;
    const { list } = this;
    const ends = { head: this.getNode(newest.key), tail: this.getNode(oldest.key) };
    const isEndCorrect = (end: EndName): boolean => {
      const target = list.readEnd(end);
      return target === UNKNOWN_END || target === ends[end];
    };
    const areLinksCorrect = ({ key, older, newer }: ShadowEntry): boolean => {
      const node = this.getNode(key);
      const olderNode = older ? this.getNode(older.key) : list.getTerminator('tail', ends.head);
      const newerNode = newer ? this.getNode(newer.key) : list.getTerminator('head', ends.tail);
      return (
        (!list.hasLink('older') || list.readLink(node, 'older') === olderNode) &&
        (!list.hasLink('newer') || list.readLink(node, 'newer') === newerNode)
      );
    };
    return (
      END_NAMES.every(isEndCorrect) &&
      areLinksCorrect(newest) &&
      areLinksCorrect(oldest) &&
      entries.every(areLinksCorrect)
    );
  }

  walk(): OrderWalk {
    const keysByNode = new Map<unknown, unknown>();
    for (const key of this.index.listKeys()) {
      const node = this.getNode(key);
      // An entry with no node of its own is still reported as unlinked.
      keysByNode.set(isObject(node) && !keysByNode.has(node) ? node : {}, key);
      if (isObject(node)) this.#formerKeys.set(node, key);
    }
    const content = { keysByNode, getStaleKey: (node: object) => this.#getStaleKey(node) };
    let walk = walkList(this.list, content);
    if (walk.defects.length === 0) return walk;
    if (keysByNode.size === 0 && !this.#hasEnds()) return { ...walk, defects: [] };
    if (keysByNode.size === 1) this.list.refreshSentinels(keysByNode.keys().next().value);
    do walk = walkList(this.list, content);
    while (walk.defects.length > 0 && this.list.eliminatePointers());
    return walk;
  }

  /**
   * Whether the defects show that the nodes were never meant to form one list of entries: the node of `key` is in a
   * second list, as in a segmented cache, or a supposed sentinel is a preallocated node that is now in use.
   */
  hasAnotherLayout(key: unknown, { defects }: OrderWalk, slots: Slot[]): boolean {
    const { list } = this;
    const node = this.getNode(key);
    if (node === ABSENT) return false;
    const sentinels: unknown[] = END_NAMES.map((end) => list.getSentinel(end));
    if (sentinels.includes(node)) return true;
    if (!defects.some((defect) => defect.kind === 'unlinked' && defect.node.key === key)) return false;
    const isOtherSentinel = (neighbour: unknown): boolean =>
      isObject(neighbour) &&
      !sentinels.includes(neighbour) &&
      !this.#formerKeys.has(neighbour) &&
      LINK_DIRECTIONS.some((link) => list.readLink(neighbour, link) === node);
    const pointers = END_NAMES.flatMap((end) => list.layout[end].slots);
    return (
      LINK_DIRECTIONS.some((link) => isOtherSentinel(list.readLink(node, link))) ||
      slots.filter((slot) => !pointers.includes(slot) && slot.read() === node).length >= 2
    );
  }

  /** Whether both ends still refer to nodes. An emptied list may keep one stale pointer, which it never reads. */
  #hasEnds(): boolean {
    return END_NAMES.every(
      (end) => this.list.layout[end].slots.length > 0 && isObject(this.list.readEnd(end)),
    );
  }

  #getStaleKey(node: object): unknown {
    if (this.#formerKeys.has(node)) return this.#formerKeys.get(node);
    return listFields(node).find(([name]) => String(name).toLowerCase().includes('key'))?.[1];
  }
}
