import { getKeyIdentity, type KeyId } from '../../protocol/key-id.js';
import { NO_CALL } from '../calls/call-kinds.js';
import { CallRows } from '../calls/call-rows.js';
import type { CallTree } from '../calls/call-tree.js';
import type { TreeOrder } from '../calls/tree-order.js';
import type { Hierarchy, NodeList } from './fold-hierarchy.js';

export interface KeyNode {
  /** The node from which this key was first called. These edges form the spanning tree. */
  parent: number;
  children: number[];
  /** The calls that ran the function for this key, in order. */
  computations: number[];
  /** By each node that this key called, the first such call. */
  callees: Map<number, number> | undefined;
}

/** The recursion as a directed graph, in which each key is one node. A node's id is its key's first call. */
export class KeyGraph implements Hierarchy {
  readonly #rows: CallRows;
  #nodes = new Map<number, KeyNode>();
  /** By cache id, and then by key. The id is negated for calls with no lookup, which have arguments and no key. */
  #nodeIds = new Map<number, Map<KeyId, number>>();
  #roots: number[] = [];
  #order: TreeOrder | undefined;
  // Both are row numbers that count the dropped rows too.
  #firstRow = 0;
  #nextRow = 0;

  /** @param cache Keeps only the root calls that reach this cache. */
  constructor(
    readonly tree: CallTree,
    cache: number | undefined,
  ) {
    this.#rows = new CallRows(tree, { cache });
  }

  /** Reads the new calls of the tree, which must be up to date. */
  update(): this {
    const { tree } = this;
    const rows = this.#rows.update();
    // Starting again from the middle makes rebuilding amortized O(1) while a busy page's history is trimmed.
    if (rows.droppedCount > this.#firstRow) this.#restart(rows.droppedCount + (rows.length >> 1));
    else if (tree.order !== this.#order) this.#restart(this.#firstRow);
    for (; this.#nextRow < rows.droppedCount + rows.length; this.#nextRow++) {
      const call = rows.getCall(this.#nextRow - rows.droppedCount);
      const mayYetLookUp =
        call === tree.end - 1 && tree.getKind(call) === 'base' && tree.getCompletion(call) === 'running';
      if (mayYetLookUp) break;
      this.#addCall(call);
    }
    return this;
  }

  /** Returns the node of the key of `call`, or NO_CALL. */
  findNode(call: number): number {
    if (!this.tree.has(call)) return NO_CALL;
    return this.#getNodeIds(call).get(getKeyIdentity(this.tree.getKey(call))) ?? NO_CALL;
  }

  getNode(node: number): KeyNode {
    return this.#nodes.get(node) as KeyNode;
  }

  getParent(node: number): number {
    return this.getNode(node).parent;
  }

  getChildren(node: number): NodeList {
    return node === NO_CALL ? this.#roots : this.getNode(node).children;
  }

  get nodeCount(): number {
    return this.#nodes.size;
  }

  #addCall(call: number): void {
    const { tree } = this;
    const caller = this.findNode(tree.getParent(call));
    let node = this.findNode(call);
    if (node === NO_CALL) {
      node = call;
      this.#getNodeIds(call).set(getKeyIdentity(tree.getKey(call)), node);
      this.#nodes.set(node, { parent: caller, children: [], computations: [], callees: undefined });
      (caller === NO_CALL ? this.#roots : this.getNode(caller).children).push(node);
    }
    if (tree.getKind(call) !== 'hit') this.getNode(node).computations.push(call);
    if (caller === NO_CALL) return;
    const callerNode = this.getNode(caller);
    callerNode.callees ??= new Map();
    if (!callerNode.callees.has(node)) callerNode.callees.set(node, call);
  }

  #getNodeIds(call: number): Map<KeyId, number> {
    const group = this.tree.getCacheId(call) * (this.tree.getKind(call) === 'base' ? -1 : 1);
    return this.#nodeIds.getOrInsertComputed(group, () => new Map());
  }

  #restart(firstRow: number): void {
    this.#nodes = new Map();
    this.#nodeIds = new Map();
    this.#roots = [];
    this.#order = this.tree.order;
    this.#firstRow = this.#nextRow = firstRow;
  }
}
