import { checkMaxSize } from '../cache/options.js';
import { droppedEvents, type ProbeFields } from '../cache/probe.js';
import * as Code from '../protocol/event-codes.js';
import type { AdapterEntry, Attachment, PutDetails, RemovalCause, Report } from './adapter.js';
import { EventSink } from './recording/event-sink.js';
import { ShadowCache } from './recording/shadow-cache.js';

const REMOVAL_CODES = { delete: Code.DELETE, eviction: Code.EVICTION, expiry: Code.EXPIRY };
const NO_DETAILS: FullPutDetails = {};

export interface FullPutDetails extends PutDetails {
  /** PENDING or RESOLVED; FROM_PANEL to keep an entry's mark. */
  flags?: number;
  /** The key was deleted only to be put back at the front, and had this many hits. */
  hits?: number;
  weight?: number;
}

export interface FullEntry extends AdapterEntry {
  flags?: number;
  weight?: number;
}

/** -0 and 0 are one key, which must have one id. */
const normalizeKey = (key: unknown): unknown => (key === 0 ? 0 : key);

/** Turns an adapter's reports into counts and events, and keeps the shadow cache that snapshots are read from. */
export class CacheTracker extends EventSink implements Report {
  evictions = 0;
  maxSize: number = Infinity;
  /** The panel's edit that is running. Puts of other keys come from the application's callbacks. */
  edit: { key: unknown } | undefined;
  /** True if a hit or a put leaves its entry in position. */
  protected isInsertionOrdered = false;
  #attachment: Attachment | undefined;
  #isResyncScheduled = false;
  /** The value of `droppedEventCount` when the shadow cache was last rebuilt. */
  #recoveredLostCount = 0;

  /** @param abandon Ends the observation. An adapter calls it when it can no longer report correctly. */
  constructor(
    readonly abandon: (reason?: string) => void,
    readonly shadow: ShadowCache = new ShadowCache(),
  ) {
    super();
  }

  /** Reads the existing entries. `maxSize` overrides the attachment's. */
  open(attachment: Attachment, maxSize?: number): void {
    this.#attachment = attachment;
    this.maxSize = checkMaxSize(maxSize ?? attachment.maxSize ?? Infinity);
    this.isInsertionOrdered = attachment.order === 'insertion';
    this.resync();
  }

  close(): void {
    this.#attachment = undefined;
    this.shadow.clear();
  }

  hit(key: unknown, inPlace: boolean = this.isInsertionOrdered): void {
    const entry = this.shadow.get(key);
    if (entry === undefined) {
      this.#checkSize();
      return;
    }
    this.hits++;
    entry.hits++;
    if (!inPlace) this.shadow.moveToFront(entry);
    this.report(inPlace ? Code.HIT | Code.IN_PLACE : Code.HIT, entry.key);
  }

  miss(key: unknown): void {
    this.misses++;
    this.report(Code.MISS, normalizeKey(key));
  }

  put(key: unknown, value: unknown, details: FullPutDetails = NO_DETAILS): void {
    if (this.#attachment === undefined) return;
    if (details.evicted)
      for (const evictedKey of details.evicted) this.remove(evictedKey, 'eviction', Code.MORE);
    let flags = details.flags ?? 0;
    if (this.edit && Object.is(normalizeKey(this.edit.key), normalizeKey(key))) flags |= Code.FROM_PANEL;
    let code = Code.PUT | flags;
    let entry = this.shadow.get(key);
    if (entry === undefined) {
      entry = this.shadow.add(normalizeKey(key));
      entry.hits = details.hits ?? 0;
      if (details.hits !== undefined) code |= Code.REINSERTED;
    } else if (details.inPlace ?? this.isInsertionOrdered) code |= Code.IN_PLACE;
    else this.shadow.moveToFront(entry);
    entry.value = value;
    entry.flags = flags;
    entry.expiresAt = details.expiresAt ?? 0;
    const { weight } = details;
    this.shadow.setWeight(entry, weight);
    const amount = code & Code.REINSERTED ? entry.hits : entry.expiresAt;
    this.report(code, entry.key, value, amount, weight === undefined ? undefined : { weight });
  }

  remove(key: unknown, cause: RemovalCause, flags = 0): void {
    const entry = this.shadow.get(key);
    if (entry === undefined) return;
    this.shadow.remove(entry);
    if (cause === 'eviction') this.evictions++;
    this.report(REMOVAL_CODES[cause] | flags | this.getOriginFlags(), entry.key, entry.value);
  }

  /** The cache rejected a value because of its weight. */
  reportTooHeavy(key: unknown, message: string): void {
    this.report(Code.NOTICE | Code.EXCEEDS_MAX_WEIGHT, normalizeKey(key), { topic: 'not-stored', message });
  }

  move(key: unknown): void {
    const entry = this.shadow.get(key);
    if (entry === undefined) return;
    this.shadow.moveToFront(entry);
    this.report(Code.MOVE | this.getOriginFlags(), entry.key);
  }

  /** A pending entry's promise was fulfilled. */
  settle(key: unknown, result: unknown): void {
    const entry = this.shadow.get(key);
    if (entry === undefined || !(entry.flags & Code.PENDING)) return;
    entry.value = result;
    entry.flags = (entry.flags & ~Code.PENDING) | Code.RESOLVED;
    this.report(Code.SETTLE, entry.key, result);
  }

  clear(): void {
    this.shadow.clear();
    this.hits = this.misses = this.evictions = 0;
    this.report(Code.CLEAR | this.getOriginFlags());
  }

  resize(maxSize: number): void {
    this.maxSize = maxSize;
    this.report(Code.RESIZE | this.getOriginFlags(), undefined, undefined, maxSize);
  }

  /** Reports the deletes, puts and moves that bring the shadow in line with the cache. O(n). */
  resync(): void {
    if (this.#attachment === undefined) return;
    const entries: FullEntry[] = [...this.#attachment.entries()].reverse();
    const present = new Set(entries.map((entry) => entry.key));
    for (const { key } of this.shadow.list()) if (!present.has(key)) this.remove(key, 'delete');
    // The oldest entries that are still in order stay; each one after them goes to the front in turn.
    let expected = this.shadow.oldest;
    for (const { key, value, expiresAt, flags, weight } of entries) {
      const known = this.shadow.get(key);
      const inPlace = known !== undefined && known === expected;
      expected = inPlace ? known.newer : undefined;
      if (!known || !Object.is(known.value, value))
        this.put(key, value, { inPlace, expiresAt, flags, weight });
      else if (!inPlace) this.move(key);
    }
  }

  /**
   * A full stack can cut a report short, or leave it out. Watchers then mark a gap and take a snapshot, so the
   * shadow is built anew before it is read, with no events.
   */
  recover(): void {
    if (this.#recoveredLostCount === this.droppedEventCount || this.#attachment === undefined) return;
    const entries: FullEntry[] = [...this.#attachment.entries()].reverse();
    const previousEntries = entries.map(({ key }) => this.shadow.get(key));
    this.shadow.clear();
    entries.forEach(({ key, value, flags, expiresAt, weight }, index) => {
      const entry = this.shadow.add(normalizeKey(key));
      entry.hits = previousEntries[index]?.hits ?? 0;
      const same = Object.is(previousEntries[index]?.value, value) ? previousEntries[index] : undefined;
      entry.value = value;
      this.shadow.setWeight(entry, weight);
      entry.flags = same?.flags ?? flags ?? 0;
      entry.expiresAt = same?.expiresAt ?? expiresAt ?? 0;
    });
    this.#recoveredLostCount = this.droppedEventCount;
  }

  protected getOriginFlags(): number {
    return this.edit ? Code.FROM_PANEL : Code.FROM_CODE;
  }

  override report(code: number, key?: unknown, value?: unknown, amount = 0, fields?: ProbeFields): void {
    try {
      super.report(code, key, value, amount, fields);
      this.#checkSize();
    } catch {
      this.droppedEventCount++;
      droppedEvents.total++;
    }
  }

  /**
   * Detects changes that bypass the adapter, such as `Map.prototype.set.call`. The sizes also differ in the middle
   * of an operation, so they are compared again in a microtask.
   */
  #checkSize(): void {
    if (this.#isResyncScheduled || !this.#hasSizeMismatch()) return;
    this.#isResyncScheduled = true;
    queueMicrotask(() => {
      try {
        if (this.#hasSizeMismatch()) this.resync();
      } catch {
        this.droppedEventCount++;
        droppedEvents.total++;
      }
      this.#isResyncScheduled = false;
    });
  }

  #hasSizeMismatch(): boolean {
    return this.#attachment !== undefined && this.#attachment.size() !== this.shadow.size;
  }
}
