import type { CallTree } from '../../../../runtime/analysis/calls/index.js';
import { escapeAmbiguousCharacters } from '../../../../runtime/analysis/formatting/index.js';
import type { CallOrigins } from '../../../../runtime/analysis/graph/index.js';
import type { KeyNames } from '../../ui/format/key-names.js';
import { formatCompact } from '../../ui/format/quantities.js';
import type { TextFilter } from '../../ui/format/text-filter.js';
import type { GraphNode } from '../../ui/graph/graph-model.js';
import { COMPLETION_BADGES, describeCall, formatCallLabel, getKindBadge } from './call-labels.js';

const MAX_CHARACTERS = 22;
/** Fits "running" and a note such as "saves 1,234". */
const MIN_CHARACTERS = 7;
/** `formatCompact` has no unit past trillions. */
const MAX_COMPACT_COUNT = 1e15;

/** What the graph shows, and at which moment. */
export interface CallScene {
  tree: CallTree;
  origins: CallOrigins;
  position: number;
  /** The calls that are on the stack at `position`. */
  stack: ReadonlySet<number>;
  filter: TextFilter;
  names: KeyNames;
}

function truncateText(text: string): string {
  return text.length > MAX_CHARACTERS ? `${text.slice(0, MAX_CHARACTERS - 1)}…` : text;
}

function formatResult(tree: CallTree, call: number, position: number): string {
  const badge = COMPLETION_BADGES[tree.getCompletion(call, position)];
  const text = badge?.text ?? escapeAmbiguousCharacters(String(tree.getResult(call, position) ?? '?'));
  return truncateText(`${badge?.mark || getKindBadge(tree, call).mark.replace('·', '')} ${text}`.trim());
}

/** Returns the count of calls that a hit saved, as text, or undefined if it is unknown. */
export function formatSavedCount(origins: CallOrigins, hit: number): string | undefined {
  const count = origins.countSavedCalls(hit);
  if (!Number.isFinite(count)) return undefined;
  return count < MAX_COMPACT_COUNT ? formatCompact(count) : count.toExponential(1).replace('+', '');
}

/** Returns the appearance of `call`, without its position in the graph. */
export function createCallNode(scene: CallScene, call: number): Omit<GraphNode, 'id' | 'parent'> {
  const { tree, position, filter } = scene;
  const label = formatCallLabel(tree, call);
  const title = scene.names.truncateLabel(escapeAmbiguousCharacters(label), MAX_CHARACTERS);
  const completion = tree.getCompletion(call, position);
  const hasFailed = completion === 'threw' || completion === 'rejected';
  return {
    title,
    detail: formatResult(tree, call, position),
    characterCount: Math.max(MIN_CHARACTERS, title.length, formatResult(tree, call, Infinity).length),
    description: () => describeCall(tree, call, position),
    tone: hasFailed ? 'eviction' : getKindBadge(tree, call).tone,
    tag: scene.origins.isEvicted(call, position) ? 'evicted' : undefined,
    isHidden: tree.getStartEvent(call) >= position,
    isFaded: filter.text !== '' && !filter.test(label),
    isActive: scene.stack.has(call),
  };
}
