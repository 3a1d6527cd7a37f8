import type { KeyId } from '../../../../runtime/protocol/index.js';
import { type Change, getChangeTone, isRemoval } from '../../features/time-travel/changes.js';

export interface RenderedNode {
  element: HTMLElement;
  /** The node's index in the full list. */
  index: number;
}

export interface ListFrame {
  /** By key identity. */
  nodes: Map<KeyId, RenderedNode>;
  /** The last node, if it is pinned beside an overflowing list. */
  end: { key: KeyId; element: HTMLElement } | undefined;
  /** The changes since the previous frame. */
  changes: Map<KeyId, Change>;
  /** The distance from one node to the next. */
  pitch: number;
  /** The index just past the viewport, from which an off-screen node animates in. */
  edge: number;
  /** The frame was delayed, so the interval since the previous one was not idle. */
  isDelayed: boolean;
}

const MOVE_MS = 420;
const FLASH_MS = 1100;
const EASING = 'cubic-bezier(0.2, 0, 0, 1)';
/** With more changes per frame, or a shorter interval between them, animation makes the list unreadable. */
export const MAX_ANIMATED_CHANGES = 8;
const MIN_MOVE_INTERVAL_MS = 45;
/** A large change is highlighted only after this idle time, or a steady stream would highlight every node. */
const MIN_IDLE_MS = 500;
/** After this many consecutive throttled frames, running animations are stale and are finished. */
const MAX_THROTTLED_FRAMES = 2;

/** Animates moved, added and removed nodes between the previous frame and the next. */
export class ListAnimator {
  #nodes = new Map<KeyId, RenderedNode>();
  #end: ListFrame['end'];
  #changedAt = Number.NEGATIVE_INFINITY;
  #throttledFrames = 0;
  #mayBeRunning = false;

  animateFrame({ nodes, end, changes, pitch, edge, isDelayed }: ListFrame, track: Element): void {
    const previousNodes = this.#nodes;
    const previousEnd = this.#end;
    this.#end = end;
    this.#nodes = nodes;
    // An element reassigned to another node must not continue the previous node's animation.
    const releasedElements = new Set(
      [...previousNodes].flatMap(([key, { element }]) => (nodes.has(key) ? [] : [element])),
    );
    if ([...nodes.values()].some(({ element }) => releasedElements.has(element)))
      this.#finishAnimations(track);
    if (changes.size === 0) return;
    const now = performance.now();
    const isSmall = changes.size <= MAX_ANIMATED_CHANGES;
    const intervalMs = now - this.#changedAt;
    const hasIntervalElapsed = isSmall
      ? intervalMs >= MIN_MOVE_INTERVAL_MS
      : intervalMs >= MIN_IDLE_MS && !isDelayed;
    this.#changedAt = now;
    this.#throttledFrames = hasIntervalElapsed ? 0 : this.#throttledFrames + 1;
    if (this.#throttledFrames > MAX_THROTTLED_FRAMES) this.#finishAnimations(track);
    if (!hasIntervalElapsed) return;
    this.#mayBeRunning = true;
    const shouldMove = isSmall && !matchMedia('(prefers-reduced-motion: reduce)').matches;

    for (const [key, { element, index }] of nodes) {
      const change = changes.get(key);
      if (change) animateHighlight(element, change);
      if (!shouldMove) continue;
      const from = previousNodes.get(key)?.index;
      if (from !== undefined) animateMove(element, (from - index) * pitch, change !== undefined);
      else if (change === 'hit' || change === 'moved')
        animateMove(element, Math.max(0, edge - index) * pitch, true);
      else if (change) animateEntry(element);
    }
    if (!shouldMove) return;
    for (const [key, { element }] of previousNodes) {
      if (!element.isConnected && isRemoval(changes.get(key)))
        animateExit(element, track, 'translate(110%, 14px)');
    }
    if (end && previousEnd && end.key !== previousEnd.key) {
      const entryKeyframes = { opacity: [0, 1], translate: [`${-pitch / 2}px 0`, '0 0'] };
      end.element.animate(entryKeyframes, { duration: MOVE_MS, easing: EASING });
      const container = end.element.parentElement as Element;
      if (isRemoval(changes.get(previousEnd.key)))
        animateExit(previousEnd.element, container, 'translate(50%, 26px)');
    }
  }

  #finishAnimations(track: Element): void {
    if (this.#mayBeRunning)
      for (const animation of track.getAnimations({ subtree: true })) animation.finish();
    this.#mayBeRunning = false;
  }
}

function animateHighlight(element: HTMLElement, change: Change): void {
  const tone = getChangeTone(change);
  const highlight = { backgroundColor: `var(--${tone}-surface)`, borderColor: `var(--${tone})` };
  element.animate(
    [
      { ...highlight, offset: 0 },
      { ...highlight, offset: 0.45 },
    ],
    FLASH_MS,
  );
}

/** The animations are additive, so a node that is still moving changes direction smoothly. */
function animateMove(element: HTMLElement, distance: number, isElevated: boolean): void {
  if (distance === 0) return;
  const timing = { duration: MOVE_MS, easing: EASING, composite: 'add' } as const;
  element.animate({ translate: [`${distance}px 0`, '0 0'] }, timing);
  if (!isElevated) return;
  element.animate(
    {
      transform: ['none', 'translateY(-13px)', 'none'],
      zIndex: [2, 2, 2],
      boxShadow: ['none', 'var(--shadow)', 'none'],
    },
    { duration: MOVE_MS, easing: 'ease-out' },
  );
}

function animateEntry(element: HTMLElement): void {
  element.animate(
    { opacity: [0, 1], transform: ['translateY(-16px) scale(0.8)', 'none'] },
    { duration: MOVE_MS, easing: EASING },
  );
}

/** `element` is already detached from the document, so a clone of it is animated. */
function animateExit(element: HTMLElement, parent: Element, destination: string): void {
  const clone = element.cloneNode(true) as HTMLElement;
  clone.removeAttribute('role');
  clone.removeAttribute('aria-current');
  clone.ariaHidden = 'true';
  clone.className = 'lru-node leaving';
  clone.dataset.tone = 'eviction';
  parent.append(clone);
  const removeClone = (): void => clone.remove();
  const keyframes = [
    { transform: 'none' },
    { opacity: 1, offset: 0.5 },
    { opacity: 0, transform: destination },
  ];
  clone
    .animate(keyframes, { duration: 2 * MOVE_MS, easing: 'ease-out' })
    .finished.then(removeClone, removeClone);
}
