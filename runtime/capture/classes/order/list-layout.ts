import { isObject } from '../../../cache/is-object.js';
import type { LinkDirection } from '../../../protocol/list-structure.js';
import type { FieldName } from '../state/fields.js';
import type { Slot } from '../state/slots.js';
import { findOppositeName, type NodeReader } from './node-reader.js';

export type EndName = 'head' | 'tail';

/** One end of a linked list. With neither a sentinel nor a pointer, the cache's reachable state has no reference to it. */
export interface ListEnd {
  /** The node beyond the last entry, where there is one. */
  sentinel?: object | undefined;
  /** The slots that hold the sentinel, or else the last entry's node. All but one may do so by coincidence. */
  slots: Slot[];
}

/** `head` is the newest end and `tail` the oldest, whatever the program calls them. */
export interface ListLayout extends Record<EndName, ListEnd> {
  /** The link fields. A singly linked list has one. */
  links: Partial<Record<LinkDirection, FieldName>>;
  reader: NodeReader;
  /** The ends link to each other, with no sentinel between them. */
  isRing: boolean;
}

/** The nodes of the index, and how to read them. */
export interface NodeSet {
  nodes: ReadonlySet<unknown>;
  reader: NodeReader;
}

/** Returns the fields of `node` that hold one of `nodes`. */
export function listLinks(node: unknown, { nodes, reader }: NodeSet): [name: FieldName, target: unknown][] {
  return reader.listFields(node).filter(([, value]) => isObject(value) && nodes.has(value));
}

/** Returns the link fields, given the node that was just placed at the newest end. */
function findLinks(
  newest: object,
  previous: unknown,
  { nodes, reader }: NodeSet,
): ListLayout['links'] | undefined {
  const outgoing = listLinks(newest, { nodes, reader }).filter(([, target]) => target !== newest);
  // In a ring both links lead to entries, and only the previous newest node tells them apart.
  const olderLink = outgoing.length === 1 ? outgoing[0] : outgoing.find(([, target]) => target === previous);
  if (outgoing.length > 0 && !olderLink) return undefined;
  let older = olderLink?.[0];
  const neighbour = olderLink?.[1] ?? previous;
  let newer = reader.listFields(neighbour).find(([name, value]) => value === newest && name !== older)?.[0];
  const known = older ?? newer;
  if (known === undefined) return undefined;
  // The opposite link is either absent or already wrong.
  const leadsToSentinel = ([name, value]: [FieldName, unknown]): boolean =>
    name !== known && !nodes.has(value) && nodes.has(reader.readField(value, known));
  const opposite =
    findOppositeName(known, newest) ??
    [newest, neighbour].flatMap(reader.listFields).find(leadsToSentinel)?.[0];
  older ??= opposite;
  newer ??= opposite;
  return { ...(older !== undefined && { older }), ...(newer !== undefined && { newer }) };
}

/** Returns the last of `nodes` on the way from `start` to the oldest end. */
function findOldest(
  start: object,
  { older, newer }: ListLayout['links'],
  { nodes, reader }: NodeSet,
): unknown {
  const olderNodes = new Map<unknown, unknown>();
  for (const node of nodes) {
    if (newer !== undefined && nodes.has(reader.readField(node, newer)))
      olderNodes.set(reader.readField(node, newer), node);
  }
  for (const node of nodes) {
    if (older !== undefined && nodes.has(reader.readField(node, older)))
      olderNodes.set(node, reader.readField(node, older));
  }
  const visited = new Set<unknown>([start]);
  let oldest: unknown = start;
  while (olderNodes.has(oldest) && !visited.has(olderNodes.get(oldest))) {
    oldest = olderNodes.get(oldest);
    visited.add(oldest);
  }
  return oldest;
}

/** @param outward The link that leads from the end's `node` away from the list; `inward` is its opposite. */
function findEnd(
  node: unknown,
  outward: FieldName | undefined,
  inward: FieldName | undefined,
  { nodes, reader }: NodeSet,
  slots: Slot[],
): ListEnd {
  const isSentinel = (value: unknown): value is object => isObject(value) && !nodes.has(value);
  const beyond = outward === undefined ? undefined : reader.readField(node, outward);
  const pointsToNode = (value: unknown): boolean =>
    isSentinel(value) && inward !== undefined && reader.readField(value, inward) === node;
  const held = slots.map((slot) => reader.readSlot(slot));
  // An object that a slot holds or that links back is a sentinel. Any other is a removed node.
  const sentinel =
    isSentinel(beyond) && (held.includes(beyond) || pointsToNode(beyond)) ? beyond : held.find(pointsToNode);
  return {
    sentinel: sentinel as object | undefined,
    slots: slots.filter((_, index) => held[index] === (sentinel ?? node)),
  };
}

/**
 * Infers the layout of a list of two or more nodes. Returns undefined if `newest` is not at an end of one.
 *
 * @param newest The node that an operation has just added or moved.
 * @param previous The node that was the newest before, if that is known.
 */
export function inferListLayout(
  newest: object,
  previous: unknown,
  nodeSet: NodeSet,
  slots: Slot[],
): ListLayout | undefined {
  const links = findLinks(newest, previous, nodeSet);
  if (!links) return undefined;
  const { older, newer } = links;
  const { reader } = nodeSet;
  const oldest = findOldest(newest, links, nodeSet);
  return {
    links,
    reader,
    head: findEnd(newest, newer, older, nodeSet, slots),
    tail: findEnd(oldest, older, newer, nodeSet, slots),
    isRing:
      (older === undefined || reader.readField(oldest, older) === newest) &&
      (newer === undefined || reader.readField(newest, newer) === oldest),
  };
}
