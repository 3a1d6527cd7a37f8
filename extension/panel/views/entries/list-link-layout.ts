// Routes the wrong links of a broken list through horizontal lanes below its nodes.

import { type BrokenList, formatLink, type LocatedDefect } from '../../../../runtime/analysis/list/index.js';
import type { CacheMetadata, KeyId, ListNode } from '../../../../runtime/protocol/index.js';

export interface LinkRoute {
  located: LocatedDefect;
  label: string;
  /** The x offset at which the link leaves its node. Undefined for a link from an end of the list. */
  sourceX: number | undefined;
  /** The x offset at which it reaches its target. Undefined if the target is not in view. */
  targetX: number | undefined;
  labelX: number;
  labelWidth: number;
  /** From 0, nearest to the nodes. */
  lane: number;
}

export interface ListGeometry {
  nodeWidth: number;
  /** The x offsets of the viewport's edges. */
  left: number;
  right: number;
  getNodeX(index: number): number;
}

/** Further links are only listed in text. */
const MAX_LANES = 4;
const LABEL_CHARACTER_WIDTH = 6;
const LABEL_PADDING = 12;
const GAP = 10;
const END_LABELS = { head: 'newest end', tail: 'oldest end', null: 'null' };

/** Returns a route for each wrong link whose node is in view. Routes in one lane do not overlap. */
export function routeLinks(
  { defects }: BrokenList,
  meta: CacheMetadata,
  geometry: ListGeometry,
  formatKey: (key: KeyId) => string,
): LinkRoute[] {
  const formatNode = (node: ListNode): string =>
    typeof node === 'string' ? END_LABELS[node] : `${node.isStale ? 'stale ' : ''}${formatKey(node.key)}`;
  const routes = defects.flatMap((located) => createRoute(located, meta, geometry, formatNode) ?? []);
  const getWidth = (route: LinkRoute): number => getExtent(route)[1] - getExtent(route)[0];
  const lanes: [number, number][][] = [];
  // Short links take the inner lanes, so that nested links do not cross.
  for (const route of routes.sort((a, b) => getWidth(a) - getWidth(b))) {
    const [start, end] = getExtent(route);
    while (lanes[route.lane]?.some(([from, to]) => start < to + GAP && from < end + GAP)) route.lane++;
    lanes[route.lane] ??= [];
    lanes[route.lane].push([start, end]);
  }
  return routes.filter(({ lane }) => lane < MAX_LANES);
}

function getExtent({ sourceX, targetX, labelX, labelWidth }: LinkRoute): [start: number, end: number] {
  const offsets = [sourceX ?? labelX, targetX ?? labelX, labelX, labelX + labelWidth];
  return [Math.min(...offsets), Math.max(...offsets)];
}

function createRoute(
  located: LocatedDefect,
  meta: CacheMetadata,
  { nodeWidth, left, right, getNodeX }: ListGeometry,
  formatNode: (node: ListNode) => string,
): LinkRoute | undefined {
  const { defect, index, targetIndex } = located;
  if (!('link' in defect)) return undefined;
  const getVisibleX = (nodeIndex: number, ratio: number): number | undefined => {
    const x = Math.round(getNodeX(nodeIndex) + nodeWidth * ratio);
    return nodeIndex >= 0 && x >= left && x <= right ? x : undefined;
  };
  const isFromEnd = typeof defect.node === 'string';
  const sourceX = isFromEnd ? undefined : getVisibleX(index, defect.link === 'older' ? 0.8 : 0.2);
  const targetX = getVisibleX(targetIndex, 0.5);
  const anchorX = isFromEnd ? (targetX ?? getVisibleX(index, defect.node === 'tail' ? 1 : 0)) : sourceX;
  if (anchorX === undefined) return undefined;

  const name = isFromEnd ? formatNode(defect.node) : formatLink(meta, defect.link);
  const target = targetX === undefined ? ` → ${formatNode(defect.target)}` : '';
  const label = `${name}${target}${defect.kind === 'cycle' ? ' (cycle)' : ''}`;
  const labelWidth = label.length * LABEL_CHARACTER_WIDTH + LABEL_PADDING;
  const start = Math.min(anchorX, targetX ?? anchorX);
  const end = Math.max(anchorX, targetX ?? anchorX);
  // The label sits on the link if it fits there, and otherwise beside it.
  let labelX = end + GAP;
  if (end - start >= labelWidth + 2 * GAP) labelX = Math.round((start + end - labelWidth) / 2);
  else if (labelX + labelWidth > right) labelX = Math.max(left, start - GAP - labelWidth);
  return { located, label, sourceX, targetX, labelX, labelWidth, lane: 0 };
}
