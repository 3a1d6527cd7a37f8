// Serializes content to canonical text: one line for each distinct object, with references by line number.
// Acyclic objects are numbered from the leaves up, each layer in sorted order, so the text depends on neither
// property order nor shared references. Objects that reach a cycle are then numbered from the root down.
// The traversal is iterative, so depth is unlimited, and it reads each object once.

import {
  getBaseType,
  getBytes,
  getContentKeys,
  getContentType,
  getScalarText,
  isBookkeeping,
} from './content-type.js';
import { serializeIdentity } from './identity.js';

type Part = string | Node;

interface Node {
  head: string;
  /** The members of a Set or the entries of a Map, unordered. */
  members: Part[];
  fields: Part[];
  parents: Node[];
  /** The number of children that have no line number yet. */
  pendingChildCount: number;
  number: number;
  line: string;
}

type Fields = Record<PropertyKey, unknown>;

/**
 * Returns text that is equal for equal content and differs for different content. It contains a NUL character if,
 * and only if, some part of `root` compares by identity.
 *
 * @param inspect Also reads the properties of class instances, and runs no getter.
 */
export function serializeContent(root: unknown, inspect = false): string {
  const nodes = new Map<object, Node>();
  const getPart = (value: unknown, parent?: Node): Part => {
    const head = getContentType(value) || (inspect ? getInspectedType(value) : getBaseType(value));
    if (!head) return serializeIdentity(value);
    let node = nodes.get(value as object);
    if (!node) {
      node = { head, members: [], fields: [], parents: [], pendingChildCount: 0, number: 0, line: '' };
      nodes.set(value as object, node);
    }
    if (parent) {
      node.parents.push(parent);
      parent.pendingChildCount++;
    }
    return node;
  };
  const rootPart = getPart(root);
  let layer: Node[] = [];
  for (const [value, node] of nodes) {
    const type = node.head;
    const bytes = getBytes(value, type);
    const text = getScalarText(value, type);
    let keys = getContentKeys(value, type);
    if (inspect) keys = keys.filter((key) => !isBookkeeping(value, key));
    else if (!getContentType(value)) {
      // The instance's identity replaces its own properties, which are the implementation of its class.
      node.head += `${serializeIdentity(value)} `;
      if (type !== 'Array') keys = [];
    }
    const readProperty = (key: PropertyKey): Part =>
      getPart(inspect ? Object.getOwnPropertyDescriptor(value, key)?.value : (value as Fields)[key], node);
    if (bytes) node.head += `(${bytes})`;
    else if (text !== undefined) node.head += serializeIdentity(text);
    else if (type === 'Map' || type === 'Set') {
      for (const member of value as Set<unknown>) node.members.push(getPart(member, node));
    } else if (Array.isArray(value) && keys[value.length] === 'length') {
      // The indexes of a dense array are implicit and already sorted.
      node.head += value.length;
      node.fields = keys.splice(0, value.length + 1).map(readProperty);
    }
    const named = keys.map((key) => ({ line: serializeIdentity(key), key }));
    for (const { line, key } of named.sort(compareLines)) node.fields.push(line, readProperty(key));
    if (node.pendingChildCount === 0) layer.push(node);
  }

  const lines: string[] = [];
  while (layer.length > 0) {
    const next: Node[] = [];
    for (const node of layer.map(updateLine).sort(compareLines)) {
      if (node.line !== lines.at(-1)) lines.push(node.line);
      node.number = lines.length;
      for (const parent of node.parents) if (--parent.pendingChildCount === 0) next.push(parent);
    }
    layer = next;
  }

  const cyclic: Node[] = [];
  const acyclicCount = lines.length;
  const enqueue = (part: Part): void => {
    if (isUnnumbered(part)) part.number = acyclicCount + cyclic.push(part);
  };
  enqueue(rootPart);
  for (const node of cyclic) {
    node.members.filter(isUnnumbered).map(updateLine).sort(compareLines).forEach(enqueue);
    node.fields.forEach(enqueue);
    lines.push(updateLine(node).line);
  }
  lines.push(formatPart(rootPart));
  return lines.join('\n');
}

/** Returns the type as which the `inspect` mode reads a class instance, or false for a primitive or function. */
function getInspectedType(value: unknown): string | false {
  if (typeof value !== 'object' || value === null) return false;
  if (value instanceof Map || value instanceof Set) return 'Set';
  return value instanceof Date ? 'Date' : 'class';
}

function isUnnumbered(part: Part): part is Node {
  return typeof part !== 'string' && part.number === 0;
}

function formatPart(part: Part): string {
  return typeof part === 'string' ? part : `#${part.number}`;
}

function updateLine(node: Node): Node {
  node.line = `${node.head}{${node.members.map(formatPart).sort()}}${node.fields.map(formatPart)}`;
  return node;
}

function compareLines(a: { line: string }, b: { line: string }): number {
  return +(a.line > b.line) - +(a.line < b.line);
}
