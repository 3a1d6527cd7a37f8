import { CALLER_MISSING, type CallTree } from '../../../../runtime/analysis/calls/index.js';
import { formatKeyLabel } from '../../../../runtime/protocol/index.js';
import type { GridRow } from '../../ui/components/data-grid.js';
import { type Cell, renderToggle, TOGGLE_WIDTH } from '../../ui/components/grid-row.js';
import {
  createKeyLine,
  createPreviewLine,
  PreviewText,
  renderLineSpan,
} from '../../ui/components/preview.js';
import type { KeyNames } from '../../ui/format/key-names.js';
import { formatCount, formatDuration } from '../../ui/format/quantities.js';
import { type CallBadge, COMPLETION_BADGES, getKindBadge, isTimed } from './call-labels.js';

const INDENT = 12;
/** Up to this level, indentation starts at the root. Beyond it, it starts at a multiple of BASE_STEP. */
const MAX_ABSOLUTE_INDENT_LEVEL = 16;
const BASE_STEP = 8;
/** The maximum fraction of the column width used for indentation. */
const MAX_INDENT_RATIO = 0.6;
/** Pixels reserved for the annotations after a call's label. */
const NOTES_WIDTH = 90;
/** Below this width, showing the key would truncate the arguments that distinguish adjacent calls. */
const MIN_WIDTH_FOR_KEY = 220;

/** Returns a function from level to indentation, relative to `visibleLevels` so that it fits at any depth. */
export function createIndentCalculator(visibleLevels: number[]): (level: number, width: number) => number {
  const maxLevel = Math.max(...visibleLevels);
  const base =
    maxLevel <= MAX_ABSOLUTE_INDENT_LEVEL
      ? 0
      : Math.floor(Math.min(...visibleLevels) / BASE_STEP) * BASE_STEP;
  const span = Math.max(BASE_STEP, Math.ceil((maxLevel - base) / BASE_STEP) * BASE_STEP);
  return (level, width) => Math.round((level - base) * Math.min(INDENT, (width * MAX_INDENT_RATIO) / span));
}

interface CallRowOptions {
  position: number;
  /** The position before the last time-travel step; undefined when live. */
  previous: number | undefined;
  getIndent(level: number, width: number): number;
  /** Undefined where there is nothing to expand. */
  expanded: boolean | undefined;
  isCurrent: boolean;
  names: KeyNames;
  /** The width of the first column, in pixels. */
  width: number;
}

export function renderCallRow(tree: CallTree, call: number, options: CallRowOptions): GridRow {
  const { position, previous = position, expanded } = options;
  const kind = tree.getKind(call);
  const completion = tree.getCompletion(call, position);
  const level = tree.getLevel(call);
  const hasResult = completion !== 'running' && completion !== 'lost';
  const renderTimeCell = (milliseconds: number): Cell =>
    isTimed(tree, call, position) && kind !== 'hit'
      ? { text: formatDuration(milliseconds), subtle: !milliseconds }
      : '';
  const changed = [
    tree.getStartEvent(call),
    tree.getEndEvent(call),
    tree.getSettlement(call)?.event ?? -1,
  ].some((index) => index >= Math.min(position, previous) && index < Math.max(position, previous));
  const completionBadge = COMPLETION_BADGES[completion];
  return {
    cells: [
      renderNameCell(tree, call, options),
      completionBadge && hasResult ? (
        <>
          <span class="lru-badge" data-tone={completionBadge.tone} title={completionBadge.title}>
            {completionBadge.text}
          </span>
          <PreviewText value={tree.getResult(call, position)} />
        </>
      ) : completionBadge ? (
        createBadgeCell(completionBadge)
      ) : (
        createPreviewLine(tree.getResult(call, position))
      ),
      createBadgeCell(getKindBadge(tree, call)),
      formatCount(level),
      renderTimeCell(tree.getSelfTime(call)),
      renderTimeCell(tree.getTotalTime(call)),
    ],
    attributes: {
      'aria-level': level + 1,
      'aria-expanded': expanded,
      'aria-current': options.isCurrent ? 'step' : undefined,
      'data-stepped': changed ? '' : undefined,
    },
  };
}

function renderNameCell(tree: CallTree, call: number, options: CallRowOptions): Cell {
  const { expanded, names, position } = options;
  const meta = tree.timeline.caches.get(tree.getCacheId(call));
  if (meta === undefined) return '';
  const indent = options.getIndent(tree.getLevel(call), options.width);
  const availableWidth = options.width - indent - TOGGLE_WIDTH;
  const notes = [
    tree.getArguments(call) !== tree.getKey(call) && availableWidth >= MIN_WIDTH_FOR_KEY && (
      <span
        key="key"
        class="lru-call-key lru-subtle lru-ellipsis"
        title="The key that the call was looked up by"
      >
        key {formatKeyLabel({ name: '', kind: 'cache' }, tree.getKey(call))}
      </span>
    ),
    expanded === false && (
      <span key="folded" class="lru-subtle">
        +{formatCount(tree.countDescendants(call, tree.findEndId(position)))}
      </span>
    ),
    (tree.getFlags(call) & CALLER_MISSING) !== 0 && (
      <span key="caller" class="lru-badge" title="The call that made this one is not in the history">
        caller unknown
      </span>
    ),
  ].filter(Boolean);
  if (notes.length === 0)
    return { ...createKeyLine(names, meta, tree.getArguments(call), availableWidth), indent, expanded };
  return (
    <>
      <span class="lru-call-indent" style={{ width: `${indent}px` }} />
      {renderToggle(expanded)}
      {renderLineSpan(
        createKeyLine(
          names,
          meta,
          tree.getArguments(call),
          Math.max(availableWidth - NOTES_WIDTH, availableWidth * 0.7),
        ),
      )}
      {notes}
    </>
  );
}

function createBadgeCell({ text, tone, title }: CallBadge): Cell {
  return { text, badge: tone, title };
}
