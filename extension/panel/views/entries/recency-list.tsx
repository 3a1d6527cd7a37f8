import './recency-list.css';
import type { JSX } from 'preact';
import { hasRecencyOrder, inferPolicy, POLICY_TEXTS } from '../../../../runtime/analysis/list/index.js';
import type { CacheDescriptor, Policy } from '../../../../runtime/protocol/index.js';
import { usePanelState, usePanelStore } from '../../model/stores/hooks.js';
import { ListDefects } from './list-defects.js';
import { getListModel } from './list-model.js';
import { ListStrip } from './list-strip.js';
import { getVisibleEntriesReader } from './visible-entries.js';

/** Draws the cache's linked list and its defects. A cache with no recency order gets its policy's name instead. */
export function RecencyList({ cache }: { cache: CacheDescriptor }): JSX.Element | null {
  const { timeline } = usePanelState();
  const { order } = getVisibleEntriesReader(usePanelStore())();
  // The latest state decides, so that the list neither appears nor disappears during time travel.
  const head = timeline.getLatestState(cache.id);
  if (head === undefined) return null;
  const policy = inferPolicy(cache, head);
  const { broken } = getListModel(order);
  return (
    <>
      {hasRecencyOrder(cache, head) ? <ListStrip cache={cache} /> : policy && <PolicyNote policy={policy} />}
      {broken && order.state.structure && (
        <ListDefects cache={cache} list={broken} structure={order.state.structure} />
      )}
    </>
  );
}

function PolicyNote({ policy }: { policy: Policy }): JSX.Element {
  const { name, rule } = POLICY_TEXTS[policy];
  return (
    <p
      class="lru-policy"
      role="note"
      aria-label="Eviction policy"
      title="It keeps no list in recency order, so none is drawn."
    >
      <strong>{name}</strong> <span class="lru-subtle">evicts {rule}</span>
    </p>
  );
}
