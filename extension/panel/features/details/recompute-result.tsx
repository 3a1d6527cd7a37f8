import type { JSX } from 'preact';
import { getKeyIdentity, type KeyId, type Recomputation } from '../../../../runtime/protocol/index.js';
import { usePanel, usePanelStore, useStore } from '../../model/stores/hooks.js';
import { Banner } from '../../ui/components/messages.js';
import { PreviewText } from '../../ui/components/preview.js';
import { tryEditCache } from '../editing/cache-edits.js';
import { getDisabledReason } from '../editing/editing-store.js';
import { getEntryVersion, getRecomputeStore } from './recompute-store.js';

const OUTCOMES: Record<Recomputation['outcome'], [kind: 'info' | 'warning' | 'error', text: string]> = {
  pending: ['info', 'Recomputing…'],
  same: ['info', 'Recomputed: the result is the same.'],
  different: ['warning', 'Recomputed: the result differs.'],
  unknown: ['info', 'Recomputed, but parts of the result cannot be compared.'],
  threw: ['error', 'Recomputed: the function threw.'],
};

export function RecomputeResult({
  cacheId,
  entryKey,
}: {
  cacheId: number;
  entryKey: KeyId;
}): JSX.Element | null {
  const store = usePanelStore();
  const rerunStore = getRecomputeStore(store);
  const rerun = useStore(rerunStore, (state) => state.rerun);
  const isLive = usePanel((state) => !state.readOnly);
  const canEdit = usePanel((state) => getDisabledReason(state, 'edit') === undefined);
  const entryVersion = usePanel((state) => getEntryVersion(state, cacheId, entryKey));
  if (!isLive || rerun?.cacheId !== cacheId || getKeyIdentity(rerun.key) !== getKeyIdentity(entryKey))
    return null;
  if (rerun.entryVersion !== entryVersion) return null;

  const { outcome, preview } = rerun.report;
  const [kind, text] = OUTCOMES[outcome];
  const dismiss = (): void => rerunStore.setState({ rerun: undefined });
  const storeResult = (): void => void tryEditCache(store, cacheId, { type: 'adopt', key: entryKey });
  const action = canEdit && (outcome === 'different' || outcome === 'unknown') && (
    <button
      type="button"
      class="lru-button"
      title="Replace the cached value with this result"
      onClick={storeResult}
    >
      Store
    </button>
  );
  return (
    <>
      <Banner kind={kind} actions={action} onDismiss={dismiss}>
        {text}
      </Banner>
      {outcome !== 'pending' && outcome !== 'same' && (
        <div class="lru-recomputed lru-details-wrap">
          <PreviewText value={preview} />
        </div>
      )}
    </>
  );
}
