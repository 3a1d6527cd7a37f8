import { droppedEvents, type RegisteredCache, type Target } from '../../cache/probe.js';
import { type RegistryListener, registryListeners } from '../../cache/registry.js';
import { Stream } from '../../capture/stream.js';
import { sweepTables } from '../../capture/tables/sweep.js';
import { Watcher } from '../../capture/watcher.js';
import type { EncodedBatch } from '../../protocol/batch-encoder.js';

/** Twice the number of events that accumulate between two drains. */
const BUFFERED_EVENTS = 32_768;
const MAX_SWEPT_CELLS = 1_000_000;

export interface RecorderLimits {
  maxEvents?: number;
  /** If set, new caches are recorded even when the registry is full, up to this total. */
  maxCaches?: number;
}

/** These may be called inside the application's own calls. */
export interface BatchListener {
  /** Called when `batches` has new items. */
  onBatches?(): void;
  /** Called after an application task that emitted events has ended. */
  onTaskEnd?(): void;
  /** Called when a limit ends the recording of `caches`. */
  onLimitReached?(caches: RegisteredCache[]): void;
}

/** Records caches as packed batches, by the same path that feeds the panel, with no panel and no timer. */
export class BatchRecorder {
  /** The consumer removes batches from this array. */
  readonly batches: EncodedBatch[] = [];
  hasAllCaches = true;
  /** True while events are being encoded, when an interrupt handler must not call `flush`. */
  isBusy = false;
  readonly watcher: Watcher;
  readonly #stream: Stream;
  readonly #limits: RecorderLimits;
  readonly #listener: BatchListener;
  readonly #startingSnapshots: number;
  readonly #registryListener: RegistryListener = {
    onRegister: (cache) => this.#addCache(cache),
    onLimitExceeded: (cache) => this.#addCache(cache),
  };
  #cacheCount: number;
  #droppedEventCount = droppedEvents.total;
  #isStopped = false;

  /** @param targets Defaults to every cache, including those created later. */
  constructor(targets: RegisteredCache[] | undefined, limits: RecorderLimits, listener: BatchListener = {}) {
    this.#limits = limits;
    this.#listener = listener;
    const watcher = new Watcher(BUFFERED_EVENTS, {
      onHighWaterMark: () => this.readBatches(false),
      onTaskEnd: () => {
        listener.onTaskEnd?.();
        // Snapshots end a gap, so take them at the first safe moment.
        if (droppedEvents.total === this.#droppedEventCount) return;
        this.#droppedEventCount = droppedEvents.total;
        this.readBatches(true);
      },
    });
    this.watcher = watcher;
    this.#stream = new Stream(watcher, 0);
    if (targets) for (const target of targets) watcher.watch(target, 0);
    else watcher.watchAll();
    if (!targets && limits.maxCaches !== undefined) {
      registryListeners.delete(watcher);
      registryListeners.add(this.#registryListener);
    }
    this.#cacheCount = watcher.caches.size;
    this.#startingSnapshots = watcher.buffer.next;
  }

  get targets(): Target[] {
    return [...this.watcher.caches.values()].flatMap((probe) => probe.getTarget() ?? []);
  }

  /** @param isQuiescent False while a cache may be in mid-operation, when no cache can be read. */
  flush(isQuiescent = true, maxSweptCells: number = MAX_SWEPT_CELLS): void {
    if (!this.#isStopped) sweepTables(this.watcher.caches.values(), isQuiescent ? maxSweptCells : 0);
    this.readBatches(isQuiescent);
  }

  /** Makes the next quiescent read include a snapshot of every cache. */
  resync(): void {
    this.#stream.resync();
  }

  stop(): void {
    this.#isStopped = true;
    registryListeners.delete(this.#registryListener);
    this.watcher.stop();
  }

  /** Like `flush`, but polls no table or counted cache. */
  readBatches(isQuiescent: boolean): void {
    if (this.#isStopped) return;
    this.isBusy = true;
    try {
      for (const batch of this.#stream.read(isQuiescent)) this.batches.push(batch);
      if (this.watcher.buffer.next - this.#startingSnapshots >= (this.#limits.maxEvents ?? Infinity)) {
        this.#stopAtLimit(this.targets);
      }
    } finally {
      this.isBusy = false;
    }
    this.#listener.onBatches?.();
  }

  #addCache(cache: RegisteredCache): void {
    if (this.#cacheCount++ < (this.#limits.maxCaches as number)) {
      this.watcher.onRegister(cache);
      return;
    }
    this.readBatches(false);
    this.hasAllCaches = false;
    // The registry also notifies the listeners that this call adds, so they receive the new cache.
    if (!this.#isStopped) this.#stopAtLimit(this.targets);
  }

  #stopAtLimit(targets: RegisteredCache[]): void {
    this.stop();
    this.#listener.onLimitReached?.(targets);
  }
}
