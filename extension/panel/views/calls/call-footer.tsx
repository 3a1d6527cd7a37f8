import type { ComponentChildren, JSX } from 'preact';
import type { CallTree } from '../../../../runtime/analysis/calls/index.js';
import { usePanel } from '../../model/stores/hooks.js';
import {
  type CallBadge,
  COMPLETION_BADGES,
  describeCall,
  KIND_BADGES,
  UNCACHED_BADGES,
} from './call-labels.js';

const LEGEND = [
  KIND_BADGES.first,
  KIND_BADGES.hit,
  KIND_BADGES.evicted,
  KIND_BADGES.again,
  COMPLETION_BADGES.threw as CallBadge,
];
const UNCACHED_LEGEND = [
  UNCACHED_BADGES.first,
  UNCACHED_BADGES.repeated,
  COMPLETION_BADGES.threw as CallBadge,
];

interface CallFooterProps {
  tree: CallTree;
  /** The call to describe. Without one, `hint` is shown. */
  call: number | undefined;
  position: number;
  hint: string;
  children?: ComponentChildren;
}

/** The status line and legend under the flame chart and the graph. */
export function CallFooter({ tree, call, position, hint, children }: CallFooterProps): JSX.Element {
  const isUncached = usePanel(
    ({ timeline, cacheId = 0 }) => timeline.caches.get(cacheId)?.uncached !== undefined,
  );
  return (
    <div class="lru-canvas-footer">
      <output class={call === undefined ? 'lru-ellipsis lru-subtle' : 'lru-ellipsis'}>
        {call === undefined ? hint : describeCall(tree, call, position)}
      </output>
      {children}
      <span class="lru-legend">
        {(isUncached ? UNCACHED_LEGEND : LEGEND).map(({ text, tone, mark, title }) => (
          <span key={text} class="lru-badge" data-tone={tone} title={title}>
            {mark} {text}
          </span>
        ))}
      </span>
    </div>
  );
}
