import { attachProbe, detachProbe } from '../cache/attach-probe.js';
import { droppedEvents, type RegisteredCache } from '../cache/probe.js';
import {
  displayNames,
  type RegistryListener,
  registeredCaches,
  registryListeners,
} from '../cache/registry.js';
import { countsAtUnregistration } from '../cache/unregister-cache.js';
import { createFinalizer } from '../cache/weak.js';
import { COLLECTED, CREATED, DISPOSED } from '../protocol/event-codes.js';
import type { EventFields } from '../protocol/event-fields.js';
import type { CacheMetadata } from '../protocol/events.js';
import { BufferProbe, type ProbeHost } from './buffer-probe.js';
import { type BufferReader, EventBuffer } from './event-buffer.js';
import { getTarget } from './get-target.js';

/** The buffer can still hold events of a disposed cache, so the metadata of this many is retained. */
const MAX_DISPOSED_CACHES = 2000;
const MAX_UNREGISTERED_NAMES = 100;

/** Attaches probes to caches, and collects their events in one buffer. */
export class Watcher implements RegistryListener, ProbeHost {
  readonly buffer: EventBuffer;
  /** The live caches, by id. */
  readonly caches = new Map<number, BufferProbe>();
  /** By name, the number of caches that exceeded the registry's limits. The name '' counts all further names. */
  readonly unregisteredCounts = new Map<string, number>();
  unregisteredTotal = 0;
  markedDropCount: number = droppedEvents.total;
  readonly #disposed = new Map<number, CacheMetadata>();
  readonly #collected = createFinalizer<number>((id) => {
    this.caches.get(id)?.record(DISPOSED | COLLECTED, undefined, undefined, 0);
  });
  #lastId = 0;

  constructor(capacity: number, reader: BufferReader) {
    this.buffer = new EventBuffer(capacity, reader);
  }

  /** Watches every registered cache, including future ones. */
  watchAll(): void {
    for (const ref of registeredCaches) {
      const target = ref.deref();
      if (target) this.watch(target, 0);
    }
    registryListeners.add(this);
  }

  watch(cache: RegisteredCache, flags: number, reported?: EventFields): void {
    const target = getTarget(cache);
    const probe = new BufferProbe(++this.#lastId, target, this);
    probe.metadata.name = displayNames.get(target.metadata) ?? target.metadata.name;
    probe.recordSnapshot(flags, reported);
    this.caches.set(probe.id, probe);
    this.#collected?.register(target, probe.id);
    attachProbe(target, probe);
  }

  onRegister(target: RegisteredCache): void {
    const reported = countsAtUnregistration.get(target);
    // An adapter can register a cache that already has entries or counts.
    const hasHistory = reported || (target.metadata.library && target.info().size > 0);
    this.watch(target, hasHistory ? 0 : CREATED, reported);
  }

  onLimitExceeded({ metadata }: RegisteredCache): void {
    const name = displayNames.get(metadata) ?? metadata.name;
    const counted =
      this.unregisteredCounts.has(name) || this.unregisteredCounts.size < MAX_UNREGISTERED_NAMES ? name : '';
    this.unregisteredCounts.set(counted, (this.unregisteredCounts.get(counted) ?? 0) + 1);
    this.unregisteredTotal++;
  }

  getMetadata(id: number): CacheMetadata | undefined {
    return this.caches.get(id)?.metadata ?? this.#disposed.get(id);
  }

  /** Detaches from every cache. Buffered events remain readable. */
  stop(): void {
    registryListeners.delete(this);
    for (const probe of this.caches.values()) {
      const target = probe.getTarget();
      if (target) detachProbe(target, probe);
      this.removeProbe(probe);
    }
  }

  /** Writes a gap event for each cache that has dropped events. */
  markDroppedEvents(): void {
    const { total } = droppedEvents;
    if (total === this.markedDropCount) return;
    for (const probe of this.caches.values()) probe.markGap();
    this.markedDropCount = total;
  }

  removeProbe(probe: BufferProbe): void {
    this.caches.delete(probe.id);
    this.#disposed.set(probe.id, probe.metadata);
    if (this.#disposed.size > MAX_DISPOSED_CACHES)
      this.#disposed.delete(this.#disposed.keys().next().value as number);
  }
}
