import './recency-list.css';
import type { JSX } from 'preact';
import { type CacheDescriptor, getValueOwner } from '../../../../runtime/protocol/index.js';

/** Shows the call of a React cache, in place of the recency list. */
export function MemoNote({ cache: { react, parameters } }: { cache: CacheDescriptor }): JSX.Element {
  const dependencies = react?.api !== 'memo' && parameters ? `, [${parameters.join(', ')}]` : '';
  return (
    <p class="lru-policy lru-memo-note" role="note">
      <code class="lru-code">
        {react?.api}({react?.api === 'memo' ? react.component : '…'}
        {dependencies})
      </code>{' '}
      <span class="lru-subtle">These values belong to {getValueOwner(react?.api)} and cannot be edited.</span>
    </p>
  );
}
