// A syntax tree as a flat array in preorder. Nodes have dozens of shapes, so finding a node's children is slow; that
// is done once here, and every later traversal is a loop over a range of the array.

import type { Node, Program } from 'oxc-parser';
// @ts-expect-error This data module has no type declarations. The typed export would load the native parser.
import visitorKeys from 'oxc-parser/src-js/generated/visit/keys';
import { findPartitionPoint } from '../protocol/partition-point.js';

export type NodeType = Node['type'];
type NodePredicate = (node: Node, type: NodeType) => boolean;

export interface NodeList {
  /** Every node outside type annotations, in preorder. */
  nodes: Node[];
  /** By a node's index, its type. Reading it here is much faster than from nodes of many shapes. */
  types: NodeType[];
  /** By a node's index, the index that follows its last descendant. */
  ends: number[];
  /** By predicate, the indexes of the nodes that `selectNodes` found with it. */
  selections: Map<NodePredicate, number[]>;
}

type IndexedNode = Node & { listIndex: number };

const TYPE_NODE_TYPES =
  /^TS(TypeAnnotation|TypeParameter\w+|InterfaceDeclaration|TypeAliasDeclaration|DeclareFunction|ClassImplements|IndexSignature|TypeReference|TypeQuery|TypeLiteral|EmptyBodyFunctionExpression|\w+Type)$/;

/** By node type, the properties that hold its children. An identifier has only a type and decorators. */
const CHILD_KEYS = new Map(
  Object.entries<string[]>(visitorKeys).map(([type, keys]) => [
    type,
    type === 'Identifier' || TYPE_NODE_TYPES.test(type)
      ? []
      : keys.filter((key) => !/^(\w*[tT]ype(Annotation|Arguments|Parameters)|returnType)$/.test(key)),
  ]),
);

const listsByProgram = new WeakMap<Node, NodeList>();

function createNodeList(program: Program): NodeList {
  const nodes: Node[] = [];
  const types: NodeType[] = [];
  const ends: number[] = [];
  const addNode = (node: Node, parent: Node | undefined): void => {
    const index = nodes.length;
    const { type } = node;
    nodes.push(node);
    types.push(type);
    ends.push(index + 1);
    (node as { parent?: Node }).parent = parent;
    (node as IndexedNode).listIndex = index;
    for (const key of CHILD_KEYS.get(type) ?? []) {
      const child = (node as unknown as Record<string, Node | (Node | null)[] | null | undefined>)[key];
      if (Array.isArray(child)) {
        for (const item of child) if (item) addNode(item, node);
      } else if (child) addNode(child, node);
    }
    ends[index] = nodes.length;
  };
  addNode(program, undefined);
  return { nodes, types, ends, selections: new Map() };
}

/** Returns the list of the tree that contains `node`. The first call, on the program, sets `parent` on every node. */
export function getNodeList(node: Node): NodeList {
  let root = node;
  while (root.parent) root = root.parent;
  const list = listsByProgram.get(root) ?? createNodeList(root as Program);
  listsByProgram.set(root, list);
  return list;
}

/** Returns the index of `node` in its list. */
export function getListIndex(node: Node): number {
  return (node as IndexedNode).listIndex;
}

/** Lists `replacement` in place of `node` and of each of its descendants. */
export function replaceInList(node: Node, replacement: Node): void {
  const { nodes, types, ends, selections } = getNodeList(node);
  const index = getListIndex(node);
  nodes.fill(replacement, index, ends[index]);
  types.fill(replacement.type, index, ends[index]);
  selections.clear();
}

/**
 * Returns the nodes under `root`, and `root` itself, that `predicate` accepts, in preorder. The whole file is searched
 * once for each predicate, so pass the same function each time: nested functions are then not searched again.
 */
export function selectNodes(root: Node, predicate: NodePredicate): Node[] {
  const { nodes, types, ends, selections } = getNodeList(root);
  const indexes = selections.getOrInsertComputed(predicate, () => {
    const matches: number[] = [];
    for (let index = 0; index < nodes.length; index++)
      if (predicate(nodes[index], types[index])) matches.push(index);
    return matches;
  });
  const start = getListIndex(root);
  const [from, to] = [start, ends[start]].map((bound) =>
    findPartitionPoint(0, indexes.length, (offset) => indexes[offset] >= bound),
  );
  return indexes.slice(from, to).map((index) => nodes[index]);
}
