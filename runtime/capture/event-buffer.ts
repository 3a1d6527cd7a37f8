import { CallKey } from '../cache/call-key.js';
import { HAS_AMOUNT, HAS_FIELDS, HAS_SECOND, HAS_TIME } from '../protocol/event-codes.js';
import type { EventFields } from '../protocol/event-fields.js';
import type { EventDetail } from '../protocol/events.js';

/** Readers are notified after this many events in one task, well before the ring buffer overwrites unread ones. */
const EVENTS_BETWEEN_DRAINS = 16_384;

// Reading the clock costs more than a hit, so the events of a burst share timestamps. The stride doubles while reads
// are less than BURST_INTERVAL_MS apart, and resets to 1 otherwise.
const MAX_STRIDE = 256;
const BURST_INTERVAL_MS = 0.5;

/** `performance.now()` stops during system sleep. Beyond this drift, timestamps resynchronize with `Date.now()`. */
const TOLERATED_DRIFT_MS = 100;

/** While `time` is set, events have that `performance.now()`, so that a call's duration excludes previewing its result. */
export const backdating: { time: number | undefined } = { time: undefined };

/** A CallKey is marked KEY_DESCRIBED, and its id is computed when the event is read. */
export type BufferedKey = number | string | CallKey | undefined;

export interface BufferReader {
  /** Called during a cache operation when many events are unread. */
  onHighWaterMark(): void;
  /** Called after an application task that emitted events has ended. */
  onTaskEnd(): void;
  /** Whether no consumer is reading events. Defaults to false. */
  isIdle?(): boolean;
}

/** A ring buffer of the most recent events, stored in columns. A write allocates nothing. */
export class EventBuffer {
  /** Two integers per event: its code with flags, and its cache id. */
  readonly heads: Int32Array;
  readonly keys: BufferedKey[];
  readonly values: (number | string | undefined)[];
  readonly times: Float64Array;
  readonly amounts: Float64Array;
  /** Allocated for the first event that has fields. */
  fields: (EventFields | undefined)[] | undefined;
  /** By sequence number. */
  readonly details = new Map<number, EventDetail>();
  /** The index of the next write. */
  index = 0;
  /** Below this index, an event can be written directly, without a clock read, wraparound or reader notification. */
  plainUntil = 0;
  /** A burst has reached the maximum stride, and the reader is idle. */
  isIdleBurst = false;

  /** The second argument of a two-argument call whose first is in `keys`. Allocated on first use. */
  #secondArguments: unknown[] | undefined;
  readonly #reader: BufferReader;
  #wrapOffset = 0;
  #nextDrain = EVENTS_BETWEEN_DRAINS;
  #stride = 1;
  #lastReading = 0;
  #clockOffset = performance.timeOrigin;
  #inTask = false;

  constructor(
    readonly capacity: number,
    reader: BufferReader,
  ) {
    this.#reader = reader;
    this.heads = new Int32Array(capacity * 2);
    this.keys = new Array(capacity).fill(undefined);
    this.values = new Array(capacity).fill(undefined);
    this.times = new Float64Array(capacity);
    this.amounts = new Float64Array(capacity);
  }

  /** Whether no consumer is reading events. */
  get isIdle(): boolean {
    return this.#reader.isIdle?.() === true;
  }

  /** The sequence number of the next event. */
  get next(): number {
    return this.#wrapOffset + this.index;
  }

  /** The sequence number of the oldest retained event. */
  get oldest(): number {
    return Math.max(0, this.next - this.capacity);
  }

  /** The timestamp of the last event. Valid only if that event read the clock. */
  get lastTime(): number {
    return this.times[this.index - 1];
  }

  /** Returns epoch milliseconds, rounded to microseconds. */
  now(): number {
    return Math.round((this.#clockOffset + (backdating.time ?? performance.now())) * 1000) / 1000;
  }

  /** Writes any event. The index advances last, so a stack overflow leaves no partial event. */
  write(
    marked: number,
    cache: number,
    key: BufferedKey,
    value: number | string | undefined,
    amount: number,
    timed: boolean,
    detail?: EventDetail,
    fields?: EventFields,
  ): void {
    const isDue = this.index >= this.plainUntil;
    if (isDue) this.#prepare();
    const { index } = this;
    if (isDue || timed) {
      this.times[index] = isDue ? this.#lastReading : this.now();
      marked |= HAS_TIME;
    }
    if (detail !== undefined) this.details.set(this.next, detail);
    if (fields !== undefined) {
      this.fields ??= new Array(this.capacity).fill(undefined);
      this.fields[index] = fields;
      marked |= HAS_FIELDS;
    }
    this.append(marked, cache, key, value, amount);
  }

  /** Writes an event without a timestamp, detail or fields. Requires `index < plainUntil`. */
  append(
    marked: number,
    cache: number,
    key: BufferedKey,
    value: number | string | undefined,
    amount: number,
  ): void {
    const { index } = this;
    if (amount !== 0) {
      this.amounts[index] = amount;
      marked |= HAS_AMOUNT;
    }
    // A buffered CallKey survives two minor garbage collections, which costs more than the call. It is kept only for an
    // active reader, which uses its cached id.
    if (typeof key === 'object' && this.isIdleBurst && key.parts.length === 2) {
      this.#secondArguments ??= new Array(this.capacity).fill(undefined);
      this.#secondArguments[index] = key.parts[1];
      key = key.parts[0] as number | string;
      marked |= HAS_SECOND;
    }
    this.heads[index * 2] = marked;
    this.heads[index * 2 + 1] = cache;
    this.keys[index] = key;
    this.values[index] = value;
    this.index = index + 1;
  }

  getKey(index: number): BufferedKey {
    const key = this.keys[index];
    return this.heads[index * 2] & HAS_SECOND ? new CallKey(0, [key, this.#secondArguments?.[index]]) : key;
  }

  /** Makes the next event read the clock. */
  expireClock(): void {
    this.plainUntil = 0;
    this.#stride = 1;
    this.isIdleBurst = false;
  }

  #prepare(): void {
    if (this.next >= this.#nextDrain) {
      this.#reader.onHighWaterMark();
      this.#nextDrain = this.next + EVENTS_BETWEEN_DRAINS;
      for (const sequence of this.details.keys()) {
        if (sequence >= this.oldest) break;
        this.details.delete(sequence);
      }
    }
    if (!this.#inTask) {
      const drift = Date.now() - this.now();
      if (Math.abs(drift) > TOLERATED_DRIFT_MS) this.#clockOffset += drift;
      this.#awaitEndOfTask();
    }
    const reading = this.now();
    const stride =
      reading - this.#lastReading < BURST_INTERVAL_MS ? Math.min(this.#stride * 2, MAX_STRIDE) : 1;
    this.isIdleBurst = stride === MAX_STRIDE && this.isIdle;
    const index = this.index === this.capacity ? 0 : this.index;
    this.plainUntil = Math.min(index + stride, this.capacity);
    this.#wrapOffset += this.index - index;
    this.index = index;
    this.#lastReading = reading;
    this.#stride = stride;
  }

  /** Uses a native `await`, which neither fake timers nor zone.js intercept. */
  async #awaitEndOfTask(): Promise<void> {
    try {
      this.#inTask = true;
      await undefined;
      this.#inTask = false;
      this.expireClock();
      this.#reader.onTaskEnd();
    } catch {
      // A stack overflow or a closed channel. An unhandled rejection would appear in the application's console.
      this.#inTask = false;
    }
  }
}
