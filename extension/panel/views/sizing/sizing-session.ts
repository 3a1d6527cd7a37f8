import { createStore, type StoreApi } from 'zustand/vanilla';
import {
  collectWorkload,
  type Measure,
  type SizeRow,
  type SizingReport,
} from '../../../../runtime/analysis/sizing/index.js';
import type { CacheDescriptor } from '../../../../runtime/protocol/index.js';
import { collectLogWorkload } from '../../../../runtime/trace/access-log/index.js';
import { getOpenTrace } from '../../features/recording/files-store.js';
import { createProgressCallback, runInSlices } from '../../model/scheduler/run-in-slices.js';
import { getHost } from '../../model/stores/host.js';
import { memoizePerPanel, type PanelStore } from '../../model/stores/panel-store.js';
import type { SizingRequest, SizingResponse } from './sizer.js';
import { SizingThread } from './sizing-thread.js';

export interface SizingState {
  /** The measure that the user selected. By default, a cache with a `maxWeight` is sized by weight. */
  measure: Measure | undefined;
  report: SizingReport | undefined;
  /** The cache's `changedAt` when the last run began; undefined before the first. */
  asOf: number | undefined;
  /** The cache's total hits and misses at the time of the report, including those before the history. */
  counted: number;
  /** The progress from 0 to 1; undefined when not running. */
  done: number | undefined;
  /** Whether the last run was fast enough to repeat as events arrive. */
  isCheap: boolean;
  /** Why the last run gave no report. */
  failure: string | undefined;
  /** The size that the user entered, and its results once computed. */
  triedSize: number | undefined;
  tried: SizeRow | undefined;
}

const INITIAL_STATE: SizingState = {
  measure: undefined,
  report: undefined,
  asOf: undefined,
  counted: 0,
  done: undefined,
  isCheap: false,
  failure: undefined,
  triedSize: undefined,
  tried: undefined,
};

/** The approximate fraction of the work spent collecting the accesses. */
const COLLECTION_WORK_RATIO = 0.3;
const MAX_AUTO_REFRESH_EVENTS = 200_000;

/** Sizes the selected cache. Accesses are collected here in time slices, and the rest runs in a SizingThread. */
class SizingSession {
  readonly state: StoreApi<SizingState> = createStore<SizingState>(() => INITIAL_STATE);
  readonly #panel: PanelStore;
  #thread: SizingThread | undefined;
  #collectionController: AbortController | undefined;
  #isRequestPending = false;
  /** The value of `counted` for the run in progress. */
  #counted = 0;

  constructor(panel: PanelStore) {
    this.#panel = panel;
    panel.onClose(() => this.#stop());
    panel.subscribe((state, previousState) => {
      if (state.timeline === previousState.timeline && state.cacheId === previousState.cacheId) return;
      this.#stop();
      this.state.setState(INITIAL_STATE);
    });
  }

  async run(): Promise<void> {
    if (this.state.getState().done !== undefined) return;
    const { timeline, cacheId = 0, connection, imported } = this.#panel.getState();
    const meta = timeline.caches.get(cacheId) as CacheDescriptor;
    this.#collectionController = new AbortController();
    const { signal } = this.#collectionController;
    const isCheap = timeline.log.length <= MAX_AUTO_REFRESH_EVENTS;
    this.state.setState({
      asOf: timeline.getLastChangePosition(cacheId),
      done: 0,
      failure: undefined,
      isCheap,
    });
    const { hits = 0, misses = 0 } = timeline.getLatestState(cacheId) ?? {};
    this.#counted = hits + misses;
    const release = imported ? undefined : connection.hold();
    try {
      const onProgress = createProgressCallback(signal, (done) =>
        this.state.setState({ done: done * COLLECTION_WORK_RATIO }),
      );
      const log = getOpenTrace(timeline)?.log;
      const workload = await runInSlices(
        log ? collectLogWorkload(log, timeline) : collectWorkload(timeline, meta),
        onProgress,
      );
      const measure = this.state.getState().measure ?? (meta.maxWeight === undefined ? 'size' : 'weight');
      signal.throwIfAborted();
      this.#sendRequest({ workload, measure });
    } catch (error) {
      if (!signal.aborted) this.#fail(`Sizing failed: ${(error as Error).message}`);
    } finally {
      release?.();
    }
  }

  setMeasure(measure: Measure): void {
    this.#stop();
    this.state.setState({ measure, done: undefined, triedSize: undefined, tried: undefined });
    void this.run();
  }

  cancel(): void {
    this.#fail('Sizing was cancelled.');
  }

  trySize(triedSize: number | undefined): void {
    this.state.setState({ triedSize, tried: undefined });
    this.#requestTriedSize();
  }

  /** At most one request is pending, so that typing a size does not queue work. */
  #requestTriedSize(): void {
    const { triedSize, done, report } = this.state.getState();
    if (triedSize === undefined || this.#isRequestPending || done !== undefined || !report) return;
    this.#isRequestPending = true;
    this.#sendRequest({ size: triedSize });
  }

  #sendRequest(request: SizingRequest): void {
    this.#thread ??= new SizingThread(getHost(this.#panel), {
      onResponse: (response) => this.#handleResponse(response),
      onError: (message) => this.#fail(`Sizing failed: ${message}`),
    });
    this.#thread.send(request);
  }

  #handleResponse(response: SizingResponse): void {
    const { report, triedSize } = this.state.getState();
    if ('done' in response) {
      this.state.setState({ done: COLLECTION_WORK_RATIO + response.done * (1 - COLLECTION_WORK_RATIO) });
    } else if ('report' in response) {
      this.state.setState({ report: response.report, counted: this.#counted, done: undefined });
      this.#requestTriedSize();
    } else {
      this.#isRequestPending = false;
      if (response.row.size !== triedSize) this.#requestTriedSize();
      else if (report)
        this.state.setState({ tried: response.row, report: { ...report, caveats: response.caveats } });
    }
  }

  #fail(failure: string): void {
    this.#stop();
    this.state.setState({ report: undefined, done: undefined, isCheap: false, tried: undefined, failure });
  }

  #stop(): void {
    this.#collectionController?.abort();
    this.#thread?.stop();
    this.#thread = undefined;
    this.#isRequestPending = false;
  }
}

export const getSizingSession = memoizePerPanel((panel): SizingSession => new SizingSession(panel));
