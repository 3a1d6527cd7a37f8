import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { getCallTree } from '../../../../runtime/analysis/calls/index.js';
import { findDependents, type KeyHistory } from '../../../../runtime/analysis/history/index.js';
import {
  type CacheDescriptor,
  Code,
  formatKeyLabel,
  type KeyId,
} from '../../../../runtime/protocol/index.js';
import type { Timeline } from '../../../../runtime/replay/index.js';
import { createProgressCallback, runInSlices } from '../../model/scheduler/run-in-slices.js';
import { usePanel, usePanelStore, useStore } from '../../model/stores/hooks.js';
import type { PanelStore } from '../../model/stores/panel-store.js';
import { Banner } from '../../ui/components/messages.js';
import { formatCount, formatPlural } from '../../ui/format/quantities.js';
import { deleteEntries } from '../editing/cache-edits.js';
import { getDisabledReason, getEditingStore } from '../editing/editing-store.js';
import { getErrorMessage } from '../editing/page-commands.js';

type KeysByCache = Map<number, KeyId[]>;

const MAX_LISTED_KEYS = 5;
const MAX_LISTED_CACHES = 20;

interface Outcome {
  message: string;
  errors: string[];
  /** Entries that may be dependents, and were not deleted. */
  unknown: KeysByCache;
  running: number;
  /** The panel's edit count after the deletions. A later edit, such as an undo, outdates the outcome. */
  editCount: number;
}

/**
 * Deletes every entry that was computed from this one, and lists the entries whose dependencies are unknown.
 */
export function InvalidateDependents({
  meta,
  history,
}: {
  meta: CacheDescriptor;
  history: KeyHistory;
}): JSX.Element | null {
  const store = usePanelStore();
  const disabledReason = usePanel((state) => getDisabledReason(state, undefined, meta.id));
  const editing = getEditingStore(store);
  const editCount = useStore(editing, (state) => state.editCount);
  const [lastOutcome, setOutcome] = useState<Outcome>();
  const outcome = lastOutcome?.editCount === editCount ? lastOutcome : undefined;
  const [isSearching, setSearching] = useState(false);
  const { timeline, key } = history;
  const hasDeletableCallers = [...timeline.caches.values()].some(
    (other) =>
      other.source.id === meta.source.id &&
      other.kind === 'function' &&
      !other.lacks?.calls &&
      !other.lacks?.delete,
  );
  if (!hasDeletableCallers) return null;
  const last = history.steps.at(-1);
  const isEdited =
    last?.type === 'put' && (timeline.log.getCode(last.index) & Code.ORIGIN_BITS) === Code.FROM_PANEL;

  async function invalidate(): Promise<void> {
    if (isSearching) return;
    setSearching(true);
    const release = store.getState().connection.hold();
    const search = findDependents(getCallTree(timeline, meta.source.id), meta.id, key);
    const reportProgress = createProgressCallback(new AbortController().signal, () => {});
    const { derived, unknown, running } = await runInSlices(search, reportProgress).finally(release);
    setSearching(false);
    const errors = await deleteAll(store, derived);
    const emptyMessage = errors.length > 0 ? '' : 'No cached entry is known to be computed from it.';
    setOutcome({
      message: derived.size > 0 ? `Deleted ${formatEntryList(timeline, derived)}.` : emptyMessage,
      errors,
      unknown,
      running,
      editCount: editing.getState().editCount,
    });
  }

  async function deleteUnknown(cache: number, ids: KeyId[]): Promise<void> {
    const deleted = new Map([[cache, ids]]);
    const errors = await deleteAll(store, deleted);
    const suffix = deleted.size > 0 ? ` Also deleted ${formatEntryList(timeline, deleted)}.` : '';
    setOutcome((previous) => {
      const unknown = new Map([...(previous?.unknown ?? [])].filter(([other]) => !deleted.has(other)));
      return (
        previous && {
          ...previous,
          message: previous.message + suffix,
          errors,
          unknown,
          editCount: editing.getState().editCount,
        }
      );
    });
  }

  return (
    <>
      <p>
        <button
          type="button"
          class={isEdited && !disabledReason ? 'lru-button primary' : 'lru-button'}
          disabled={disabledReason !== undefined}
          title={
            disabledReason ??
            `Delete every entry that was computed from ${formatKeyLabel(meta, key)}, directly or not`
          }
          onClick={invalidate}
        >
          {isSearching ? 'Finding dependents…' : 'Invalidate dependents'}
        </button>
      </p>
      {outcome?.message && <Banner onDismiss={() => setOutcome(undefined)}>{outcome.message}</Banner>}
      {outcome?.errors.map((error) => (
        <Banner key={error} kind="error">
          {error}
        </Banner>
      ))}
      {outcome && outcome.unknown.size > 0 && (
        <Banner kind="warning">
          The history is incomplete for these, which may also depend on it:
          {[...outcome.unknown].slice(0, MAX_LISTED_CACHES).map(([cache, ids]) => (
            <div key={cache}>
              {formatPlural(ids.length, 'entry', 'entries')} of{' '}
              <code>{timeline.caches.get(cache)?.name}</code>{' '}
              {!disabledReason && (
                <button type="button" class="lru-link" onClick={() => deleteUnknown(cache, ids)}>
                  Delete too
                </button>
              )}
            </div>
          ))}
          {outcome.unknown.size > MAX_LISTED_CACHES &&
            `and ${formatPlural(outcome.unknown.size - MAX_LISTED_CACHES, 'more cache')}`}
        </Banner>
      )}
      {outcome && outcome.running > 0 && (
        <Banner kind="warning">
          It was already read by {formatPlural(outcome.running, 'running call')}. Invalidate again once the
          page has resumed.
        </Banner>
      )}
    </>
  );
}

/** Returns an error message for each cache where deletion failed, and removes those caches from `keys`. */
async function deleteAll(store: PanelStore, keys: KeysByCache): Promise<string[]> {
  const errors: string[] = [];
  const { caches } = store.getState().timeline;
  await Promise.all(
    [...keys].map(async ([cache, ids]) => {
      try {
        await deleteEntries(store, cache, ids);
      } catch (error) {
        keys.delete(cache);
        errors.push(`Nothing was deleted from ${caches.get(cache)?.name}. ${getErrorMessage(error)}`);
      }
    }),
  );
  return errors;
}

/** `7 entries (fib(10), fib(9) and 5 more)`. */
function formatEntryList({ caches }: Timeline, keys: KeysByCache): string {
  const count = [...keys.values()].reduce((sum, ids) => sum + ids.length, 0);
  const perCache = Math.ceil(MAX_LISTED_KEYS / keys.size);
  const names = [...keys].slice(0, MAX_LISTED_KEYS).flatMap(([cache, ids]) => {
    const meta = caches.get(cache);
    return meta ? ids.slice(0, perCache).map((id) => formatKeyLabel(meta, id)) : [];
  });
  const rest = count > names.length ? ` and ${formatCount(count - names.length)} more` : '';
  return `${formatPlural(count, 'entry', 'entries')} (${names.join(', ')}${rest})`;
}
