import { isObject } from '../../../cache/is-object.js';
import type { LinkDirection } from '../../../protocol/list-structure.js';
import type { EndName, ListLayout } from './list-layout.js';

/** The cache's reachable state has no reference to this end of the list. */
export const UNKNOWN_END: unique symbol = Symbol('unknown end');

/** The link that leads from each end into the list, and the one that leads out of it. */
export const INWARD: Record<EndName, LinkDirection> = { head: 'older', tail: 'newer' };
export const OUTWARD: Record<EndName, LinkDirection> = { head: 'newer', tail: 'older' };
export const END_NAMES: readonly EndName[] = ['head', 'tail'];

/** Reads the links and the ends of a program's linked list. Every null end reads as undefined. */
export class LinkedList {
  constructor(readonly layout: ListLayout) {}

  hasLink(direction: LinkDirection): boolean {
    return this.layout.links[direction] !== undefined;
  }

  readLink(node: unknown, direction: LinkDirection): object | undefined {
    const field = this.layout.links[direction];
    const target = field === undefined ? undefined : this.layout.reader.readField(node, field);
    return isObject(target) ? target : undefined;
  }

  getSentinel(end: EndName): object | undefined {
    const { sentinel, slots } = this.layout[end];
    // `clear` may replace the sentinels.
    const current = sentinel && slots.length > 0 ? slots[0].read() : sentinel;
    return isObject(current) ? current : undefined;
  }

  /** Returns what the sentinel or the pointer at `end` refers to, or UNKNOWN_END. */
  readEnd(end: EndName): object | undefined | typeof UNKNOWN_END {
    const { sentinel, slots } = this.layout[end];
    if (sentinel)
      return this.hasLink(INWARD[end]) ? this.readLink(this.getSentinel(end), INWARD[end]) : UNKNOWN_END;
    if (slots.length === 0) return UNKNOWN_END;
    const node = this.layout.reader.readSlot(slots[0]);
    return isObject(node) ? node : undefined;
  }

  /** Returns what the last node at `end` must link to. `opposite` is the node at the other end. */
  getTerminator(end: EndName, opposite: unknown): unknown {
    return this.layout.isRing ? opposite : this.getSentinel(end);
  }

  /** Drops the slots that held the node at an end by coincidence. Returns true if there were any. */
  eliminatePointers(): boolean {
    let hasEliminated = false;
    for (const name of END_NAMES) {
      const end = this.layout[name];
      if (end.sentinel || end.slots.length < 2) continue;
      const isEndNode = (node: unknown): boolean => isObject(node) && !this.readLink(node, OUTWARD[name]);
      const remaining = end.slots.filter((slot) => isEndNode(this.layout.reader.readSlot(slot)));
      end.slots =
        remaining.length > 0 && remaining.length < end.slots.length ? remaining : end.slots.slice(1);
      hasEliminated = true;
    }
    return hasEliminated;
  }

  /** Finds the sentinels that no slot holds again, from the list's only node. */
  refreshSentinels(onlyNode: unknown): void {
    for (const name of END_NAMES) {
      const end = this.layout[name];
      if (end.sentinel && end.slots.length === 0)
        end.sentinel = this.readLink(onlyNode, OUTWARD[name]) ?? end.sentinel;
    }
  }
}
