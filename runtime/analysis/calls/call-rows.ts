import { findPartitionPoint } from '../../protocol/partition-point.js';
import { NO_CALL } from './call-kinds.js';
import type { CallTree } from './call-tree.js';
import type { TreeOrder } from './tree-order.js';

export interface RowFilter {
  /** Keeps only the root calls whose subtree contains a call of this cache, each with its full subtree. */
  cache?: number;
  /** Hides the descendants of `call`. */
  isCollapsed?(call: number): boolean;
  /** Excludes the calls whose id is `end` or greater. */
  end?: number | undefined;
  /** If false, hides `call` but not its descendants. */
  matches?(call: number): boolean;
}

/** The visible calls of a tree, in preorder. It grows with the tree; create a new instance for another filter. */
export class CallRows {
  /** The total number of rows dropped from the start by trimming the timeline. */
  droppedCount = 0;
  #calls: number[] = [];
  /** The index of the first row in `#calls`. */
  #offset = 0;
  #order: TreeOrder;
  /** The next preorder index to process. */
  #nextIndex = 0;
  /** A collapsed call that was still running, and so may gain descendants. */
  #collapsedCall = NO_CALL;

  constructor(
    readonly tree: CallTree,
    readonly filter: RowFilter,
  ) {
    this.#order = tree.order;
  }

  get length(): number {
    return this.#calls.length - this.#offset;
  }

  /** Synchronizes the rows with the tree, which must be up to date. */
  update(): this {
    const { tree } = this;
    const { isCollapsed, matches, end = Infinity } = this.filter;
    if (tree.order === this.#order) this.#trim();
    else this.#restart();
    const order = this.#order;
    let orderIndex = Math.max(
      this.#nextIndex,
      tree.has(this.#collapsedCall) ? order.getSubtreeEnd(this.#collapsedCall) : tree.first,
    );
    while (orderIndex < tree.end) {
      const call = order.getCall(orderIndex);
      if (call >= end || (tree.getParent(call) === NO_CALL && !this.#involvesCache(call))) {
        if (tree.getCompletion(call) === 'running') break;
        orderIndex = order.getSubtreeEnd(call);
        continue;
      }
      if (matches?.(call) ?? true) this.#calls.push(call);
      if (isCollapsed?.(call)) this.#collapsedCall = call;
      orderIndex = this.#collapsedCall === call ? order.getSubtreeEnd(call) : orderIndex + 1;
    }
    this.#nextIndex = orderIndex;
    return this;
  }

  getCall(row: number): number {
    return this.#calls[row + this.#offset];
  }

  /** Counts the rows that precede `call` in preorder. If no call is LATE, those are the rows with lower ids. */
  countRowsBefore(call: number): number {
    return this.#countRowsBefore(this.#order.getIndex(call));
  }

  /** Returns the row of `call`, or of the collapsed ancestor that hides it, or -1. */
  findRow(call: number): number {
    if (!this.tree.has(call)) return -1;
    const orderIndex = this.#order.getIndex(call);
    const row = this.#countRowsBefore(orderIndex + 1) - 1;
    if (row < 0) return -1;
    const rowCall = this.getCall(row);
    const isHidden = this.filter.isCollapsed?.(rowCall) && this.#order.getSubtreeEnd(rowCall) > orderIndex;
    return rowCall === call || isHidden ? row : -1;
  }

  #countRowsBefore(orderIndex: number): number {
    return findPartitionPoint(0, this.length, (row) => this.#order.getIndex(this.getCall(row)) >= orderIndex);
  }

  #involvesCache(root: number): boolean {
    const order = this.#order;
    if (this.filter.cache === undefined) return true;
    for (
      let orderIndex = order.getIndex(root), end = order.getSubtreeEnd(root);
      orderIndex < end;
      orderIndex++
    ) {
      if (this.tree.getCacheId(order.getCall(orderIndex)) === this.filter.cache) return true;
    }
    return false;
  }

  /** Discards all rows, since a LATE call may have been inserted anywhere among them. */
  #restart(): void {
    for (let row = 0; row < this.length; row++) if (this.getCall(row) < this.tree.first) this.droppedCount++;
    this.#order = this.tree.order;
    this.#calls = [];
    this.#offset = this.#nextIndex = 0;
    this.#collapsedCall = NO_CALL;
  }

  #trim(): void {
    const trimmedCount = this.#countRowsBefore(this.tree.first);
    this.droppedCount += trimmedCount;
    this.#offset += trimmedCount;
    if (this.#offset * 2 <= this.#calls.length) return;
    this.#calls = this.#calls.slice(this.#offset);
    this.#offset = 0;
  }
}
