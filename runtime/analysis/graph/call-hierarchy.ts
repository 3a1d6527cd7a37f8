import { NO_CALL } from '../calls/call-kinds.js';
import { CallRows } from '../calls/call-rows.js';
import type { CallTree } from '../calls/call-tree.js';
import type { Hierarchy, NodeList } from './fold-hierarchy.js';

/** The recursion as a tree, in which every call is a node. */
export class CallHierarchy implements Hierarchy {
  readonly #calls: CallRows;
  readonly #roots: CallRows;

  /** @param cache Keeps only the root calls that reach this cache. */
  constructor(
    readonly tree: CallTree,
    cache: number | undefined,
  ) {
    this.#calls = new CallRows(tree, { cache });
    this.#roots = new CallRows(tree, { cache, isCollapsed: () => true });
  }

  /** Reads the new calls of the tree, which must be up to date. */
  update(): this {
    this.#calls.update();
    this.#roots.update();
    return this;
  }

  get nodeCount(): number {
    return this.#calls.length;
  }

  /** Returns the node that shows `call`, or NO_CALL. */
  findNode(call: number): number {
    return this.#roots.findRow(call) < 0 ? NO_CALL : call;
  }

  getParent(call: number): number {
    return this.tree.getParent(call);
  }

  getChildren(call: number): NodeList {
    if (call !== NO_CALL) return this.tree.getChildren(call);
    const roots = this.#roots;
    return { length: roots.length, at: (row) => roots.getCall(row), indexOf: (root) => roots.findRow(root) };
  }
}
