import type { CacheDescriptor } from '../../../../runtime/protocol/index.js';
import {
  type CacheCounts,
  type CacheState,
  TimeCursor,
  type Timeline,
} from '../../../../runtime/replay/index.js';
import type { Connection } from '../connection/connection.js';
import type { DerivedState, UserState } from './panel-state.js';

type View = UserState & DerivedState;

/** Ends the label of a child process or a worker thread in Node. */
const THREAD_ID_SUFFIX = / \((?:pid|thread) \d+\)$/;

/** Applies `change`, reconciles the user state with the current timeline, and computes the derived state. */
export function resolveView(
  before: View,
  change: Partial<UserState>,
  live: Timeline,
  connection?: Connection,
): View {
  const next = { ...before, ...change };
  const timeline = next.imported?.timeline ?? live;
  const { log } = timeline;
  if (timeline !== before.timeline) next.position = undefined;
  // The live page never reuses a cache's id, but a file has ids of its own.
  if (next.imported !== before.imported) next.cacheId = undefined;
  const requestedCacheId = next.cacheId;
  next.cacheId = chooseVisibleCache(timeline, next);
  if (next.cacheId !== requestedCacheId) {
    next.selectedKey = undefined;
    next.selectedWhileDisposed = false;
  }
  if (next.cacheId !== before.cacheId || !timeline.getLatestState(next.cacheId ?? 0)?.disposed) {
    next.newestCacheId = [...timeline.caches.keys()].at(-1) ?? 0;
  }
  if (next.position === undefined) next.previousPosition = undefined;
  else next.position = Math.min(Math.max(next.position, log.start), log.end);

  if (next.cacheId === undefined || next.position === undefined) {
    next.cursors = undefined;
    next.cacheCounts = timeline.getLatestState(next.cacheId ?? 0);
  } else {
    if (timeline !== before.timeline || next.cacheId !== before.cacheId) next.cursors = undefined;
    next.cursors ??= {
      counts: TimeCursor.createCountsCursor(timeline, next.cacheId),
      states: TimeCursor.createStateCursor(timeline, next.cacheId),
    };
    // The Entries view needs the full state, which includes the counts, so one cursor serves both.
    next.cacheCounts = next.cursors[next.view === 'entries' ? 'states' : 'counts'].moveTo(next.position);
  }
  const sameCache = next.cacheId === before.cacheId && next.imported === before.imported;
  if (!sameCache || next.position !== before.position) next.editingKey = undefined;

  next.timeline = timeline;
  next.visiblePosition = next.position ?? log.end;
  next.readOnlyReason =
    getReadOnlyReason(next, next.cacheCounts) ?? connection?.getOfflineReason(next.cacheId ?? 0);
  next.readOnly = next.readOnlyReason !== undefined;
  return next;
}

/**
 * Returns the selected cache's state at the visible position, with its entries. When live, it is the head,
 * which is mutated in place. During time travel, it is replayed lazily and valid until the next seek. Clone
 * it to retain it.
 */
export function getVisibleState({
  timeline,
  cacheId = 0,
  cursors,
  visiblePosition,
}: View): CacheState | undefined {
  return cursors ? cursors.states.moveTo(visiblePosition) : timeline.getLatestState(cacheId);
}

/**
 * Keeps a cache selected across a reload or a hot update, and replaces a disposed cache with a newer one,
 * unless the user is still working with the disposed cache.
 */
function chooseVisibleCache(timeline: Timeline, view: View): number | undefined {
  const selected = timeline.caches.get(view.cacheId ?? 0);
  const isPlaceholder =
    view.preferredName === undefined && selected && isUnusedVendorCache(timeline, selected);
  const current = isPlaceholder && view.position === undefined ? undefined : selected;
  const isAlive = (cache: CacheDescriptor): boolean => !timeline.getLatestState(cache.id)?.disposed;
  const isPreferred = (cache: CacheDescriptor): boolean => cache.name === (view.preferredName ?? cache.name);
  const isInUse = view.selectedWhileDisposed || view.position !== undefined || view.editingKey !== undefined;
  if (current && (isInUse || (isAlive(current) && isPreferred(current)))) return current.id;

  // The application's own caches come before its recursions with no cache, and those before its dependencies' caches.
  const all = [...timeline.caches.values()].sort(
    (a, b) =>
      Number(!isApplicationCache(a)) - Number(!isApplicationCache(b)) ||
      Number(!b.uncached) - Number(!a.uncached),
  );
  const alive = all.filter(isAlive);
  if (current === undefined) {
    const named = alive.find((cache) => cache.name === view.preferredName);
    return (
      named ??
      alive.find((cache) => isApplicationCache(cache) && !isUnusedVendorCache(timeline, cache)) ??
      all.findLast(isApplicationTable) ??
      alive[0] ??
      findLatestRun(all)
    )?.id;
  }
  const preferred = isPreferred(current) ? undefined : alive.find(isPreferred);
  if (preferred || isAlive(current)) return (preferred ?? current).id;
  const role = getCacheRole(current);
  const isSuccessor = (cache: CacheDescriptor): boolean =>
    cache.id > current.id && getCacheRole(cache) === role;
  // A restarted script may have exited again by now.
  const successor =
    alive.findLast(isSuccessor) ??
    all.findLast(
      (cache) => isSuccessor(cache) && cache.source.kind === 'process' && cache.source !== current.source,
    );
  const newCache = alive.find(
    (cache) => cache.id > view.newestCacheId && (isApplicationCache(cache) || !isApplicationCache(current)),
  );
  return (successor ?? newCache ?? current).id;
}

/** A library's script tag, such as `lodash.min.js`, has no package name, and creates its caches before the application does. */
function isUnusedVendorCache(timeline: Timeline, { id, place }: CacheDescriptor): boolean {
  const state = timeline.getLatestState(id);
  return Boolean(place?.file.endsWith('.min.js')) && !state?.hits && !state?.misses;
}

/** Returns the first cache, or its counterpart in the last process that had one. */
function findLatestRun(caches: CacheDescriptor[]): CacheDescriptor | undefined {
  const [first] = caches;
  if (first?.source.kind !== 'process') return first;
  const role = getCacheRole(first);
  const last = caches.findLast((cache) => getCacheRole(cache) === role);
  return last?.source === first.source ? first : last;
}

export function isApplicationCache({ dependency }: CacheDescriptor): boolean {
  return dependency === undefined;
}

/** Such a table is often local to one call, so it is usually disposed before the user looks for it. */
export function isApplicationTable(cache: CacheDescriptor): boolean {
  return isApplicationCache(cache) && cache.library === 'hand-written';
}

/** Returns a string that is equal for a cache and its replacement after a reload or a restart. */
export function getCacheRole({ id, name, source, perInstance, place }: CacheDescriptor): string {
  const label = source.label.replace(THREAD_ID_SUFFIX, '');
  return perInstance ? String(id) : `${source.kind}\n${label}\n${name}\n${place?.file ?? ''}`;
}

function getReadOnlyReason(view: UserState, state: CacheCounts | undefined): string | undefined {
  if (view.imported) return 'A trace is read-only. Close it to edit.';
  if (view.position !== undefined) return 'The past is read-only. Go back to live to edit.';
  if (state === undefined) return 'No cache is selected.';
  if (state.disposed) return 'This cache no longer exists.';
  if (state.status !== 'known') return 'Waiting for a snapshot of this cache.';
  return undefined;
}
