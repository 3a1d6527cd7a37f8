import { createStore, type StoreApi } from 'zustand/vanilla';
import { getKeyIdentity, getValueOwner, type KeyId } from '../../../../runtime/protocol/index.js';
import type { PanelState } from '../../model/stores/panel-state.js';
import { memoizePerPanel, type PanelStore } from '../../model/stores/panel-store.js';
import { getErrorMessage, sendCommand } from '../editing/page-commands.js';

/** The duration of each slice of estimation in the page, and the delay between slices. */
const SLICE_BUDGET_MS = 4;
const SLICE_DELAY_MS = 16;
/** The page first lists all entries in one synchronous step, so a larger cache is estimated only on request. */
const MAX_AUTO_ESTIMATE_ENTRIES = 5000;
/**
 * A visible cache that changed is estimated again after this interval, or `IDLE_FACTOR` times the last
 * duration if that is longer.
 */
const MIN_INTERVAL_MS = 2000;
const IDLE_FACTOR = 10;

export interface Estimate {
  bytes: number;
  entryCount: number;
  /** The total weight of the entries, in a weighted cache. */
  weight: number;
  /** The number of objects whose content cannot be inspected. */
  opaqueObjectCount: number;
  /** The bytes of each entry by `getKeyIdentity`, if a subscription requested them. */
  entries: Map<KeyId, number> | undefined;
  /** The start of the estimate: epoch milliseconds, and the cache's `changedAt`. */
  time: number;
  changedAt: number;
  /** The earliest time of an automatic refresh. */
  dueAt: number;
}

/** The caches for which a view needs estimates. */
export interface Subscription {
  caches: number[];
  withEntries: boolean;
}

export interface MemoryState {
  estimates: ReadonlyMap<number, Estimate>;
  failures: ReadonlyMap<number, string>;
  /** The ids of the caches with a pending user request. */
  requested: ReadonlySet<number>;
}

/** Returns a message if the cache cannot be estimated at the visible position, or else undefined. */
export function getNoEstimateReason(
  { timeline, imported, position, connection }: PanelState,
  cacheId: number,
): string | undefined {
  const [meta, state] = [timeline.caches.get(cacheId), timeline.getLatestState(cacheId)];
  if (imported) return 'A trace holds only previews of its values.';
  if (position !== undefined) return 'Memory is estimated for the live cache, and not in the past.';
  if (!meta || !state || state.disposed) return 'This cache no longer exists.';
  if (meta.react)
    return `Its values belong to ${getValueOwner(meta.react.api)}, and share their memory with the component tree.`;
  if (meta.order === 'unknown') return 'The library does not expose its entries.';
  return state.status === 'known'
    ? connection.getOfflineReason(cacheId)
    : 'The entries of this cache are not known.';
}

/**
 * Ignores the visible position, so that a column that depends on this does not disappear during time travel.
 */
export function canEstimate(panel: PanelState, cacheId: number): boolean {
  return getNoEstimateReason({ ...panel, position: undefined }, cacheId) === undefined;
}

export function requiresManualEstimate({ timeline }: PanelState, cacheId: number): boolean {
  return (timeline.getLatestState(cacheId)?.size ?? 0) > MAX_AUTO_ESTIMATE_ENTRIES;
}

/**
 * Schedules memory estimates in the page for visible or requested caches, one cache at a time, in time
 * slices.
 */
class MemoryMeter {
  readonly state: StoreApi<MemoryState> = createStore<MemoryState>(() => ({
    estimates: new Map(),
    failures: new Map(),
    requested: new Set(),
  }));
  readonly #panel: PanelStore;
  readonly #subscriptions = new Set<Subscription>();
  #timer: ReturnType<typeof setTimeout> | undefined;
  #isWorking = false;

  constructor(panel: PanelStore) {
    this.#panel = panel;
    panel.subscribe(() => this.#scheduleWork(MIN_INTERVAL_MS / 8));
    panel.onClose(() => {
      this.#subscriptions.clear();
      clearTimeout(this.#timer);
    });
  }

  /** Returns the function that unsubscribes. */
  subscribe(subscription: Subscription): () => void {
    this.#subscriptions.add(subscription);
    this.#rescheduleWork();
    return () => void this.#subscriptions.delete(subscription);
  }

  /** Estimates `caches` again regardless of their size, provided that they stay visible. */
  requestEstimates(caches: number[]): void {
    this.state.setState(({ requested }) => ({ requested: new Set([...requested, ...caches]) }));
    this.#rescheduleWork();
  }

  #rescheduleWork(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#scheduleWork(SLICE_DELAY_MS);
  }

  #scheduleWork(delay: number): void {
    if (this.#isWorking || this.#subscriptions.size === 0) return;
    this.#timer ??= setTimeout(() => void this.#processNextCache(), delay);
  }

  async #processNextCache(): Promise<void> {
    this.#timer = undefined;
    let [next, earliestDueAt] = [0, Number.POSITIVE_INFINITY];
    for (const { caches, withEntries } of this.#subscriptions) {
      for (const id of caches) {
        const dueAt = this.#getDueTime(id, withEntries);
        if (dueAt < earliestDueAt) [next, earliestDueAt] = [id, dueAt];
      }
    }
    if (earliestDueAt === Number.POSITIVE_INFINITY) return;
    if (earliestDueAt > Date.now())
      return this.#scheduleWork(Math.min(earliestDueAt - Date.now(), MIN_INTERVAL_MS));
    this.#isWorking = true;
    try {
      const estimate = await this.#estimateCache(next);
      if (estimate) this.#storeResult(next, estimate);
    } catch (error) {
      this.#storeResult(next, getErrorMessage(error));
    }
    this.#isWorking = false;
    this.#scheduleWork(SLICE_DELAY_MS);
  }

  #getDueTime(id: number, withEntries: boolean): number {
    const panel = this.#panel.getState();
    const { estimates, failures, requested } = this.state.getState();
    const last = estimates.get(id);
    if (!panel.visible || getNoEstimateReason(panel, id)) return Number.POSITIVE_INFINITY;
    if (requested.has(id)) return 0;
    if (failures.has(id) || requiresManualEstimate(panel, id) || panel.connection.paused)
      return Number.POSITIVE_INFINITY;
    if (last === undefined || (withEntries && !last.entries)) return 1;
    return last.changedAt === panel.timeline.getLastChangePosition(id)
      ? Number.POSITIVE_INFINITY
      : last.dueAt;
  }

  /** Resolves with undefined if the cache stops being visible before the estimate completes. */
  async #estimateCache(id: number): Promise<Estimate | undefined> {
    const { connection, timeline } = this.#panel.getState();
    const getSubscriptions = (): Subscription[] =>
      [...this.#subscriptions].filter(({ caches }) => caches.includes(id));
    const entries = getSubscriptions().some(({ withEntries }) => withEntries)
      ? new Map<KeyId, number>()
      : undefined;
    const [time, changedAt] = [Date.now(), timeline.getLastChangePosition(id)];
    const weight = timeline.getLatestState(id)?.weight ?? 0;
    for (let restart = true; getSubscriptions().length > 0; restart = false) {
      const step = await sendCommand(connection, id, {
        type: 'memory',
        budget: SLICE_BUDGET_MS,
        restart,
        entries: !!entries,
      });
      // A hidden panel renders nothing, so the estimate is abandoned.
      if (!this.#panel.getState().visible) break;
      for (const [key, bytes] of step.entries) entries?.set(getKeyIdentity(key), bytes);
      if (step.done) {
        const dueAt = Date.now() + Math.max(MIN_INTERVAL_MS, (Date.now() - time) * IDLE_FACTOR);
        return {
          bytes: step.bytes,
          entryCount: step.total,
          weight,
          opaqueObjectCount: step.unread,
          entries,
          time,
          changedAt,
          dueAt,
        };
      }
      await new Promise((resolve) => setTimeout(resolve, SLICE_DELAY_MS));
    }
    return undefined;
  }

  #storeResult(id: number, outcome: Estimate | string): void {
    const { caches } = this.#panel.getState().connection.timeline;
    const before = this.state.getState();
    const estimates = new Map(
      [...before.estimates].filter(([cacheId]) => cacheId !== id && caches.has(cacheId)),
    );
    const failures = new Map(
      [...before.failures].filter(([cacheId]) => cacheId !== id && caches.has(cacheId)),
    );
    if (typeof outcome === 'string') failures.set(id, outcome);
    else estimates.set(id, outcome);
    this.state.setState({
      estimates,
      failures,
      requested: new Set([...before.requested].filter((cacheId) => cacheId !== id)),
    });
  }
}

export const getMemoryMeter = memoizePerPanel((panel) => new MemoryMeter(panel));
