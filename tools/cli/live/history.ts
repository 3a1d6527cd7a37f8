// The latest batches of all threads, in order of arrival. Every tab reads them at its own position, so a slow tab costs
// no memory and never delays the program. Discarded batches are replayed into each source's state, where a tab that
// comes late or falls behind starts.
import type { BatchBody } from '../../../runtime/protocol/server/index.js';
import { SourceState } from '../../../runtime/replay/index.js';
import type { Hello } from '../script/messages.js';

export interface HistoryLimits {
  maxEvents: number;
  maxCharacters: number;
}

/** The panel itself retains a million events. */
const DEFAULT_LIMITS: HistoryLimits = { maxEvents: 1_000_000, maxCharacters: 48 * 2 ** 20 };
/** Approximates the objects around a batch, so that many tiny ones are bounded too. */
const BATCH_OVERHEAD = 400;
/** The size that an exited source counts for, which limits those to about 200. */
const EXIT_SIZE = 250_000;

export interface TrimmedState {
  state: SourceState;
  /** The sequence number after the last discarded event. */
  next: number;
}

export interface HistoryEntry {
  source: Hello;
  /** The batches of one read. Empty if the entry is the exit of the source. */
  batches: BatchBody[];
  exitTime?: number;
  eventCount: number;
  size: number;
}

export class History {
  /** The position of the oldest entry. */
  start = 0;
  /** The position after the newest entry. */
  end = 0;
  /** The state at `start` of each source that was running then and had discarded batches. */
  readonly trimmedStates: Map<Hello, TrimmedState> = new Map();
  /** The time of the last discarded exit. */
  trimmedExitTime = 0;
  readonly #entries = new Map<number, HistoryEntry>();
  /** The sequence number after the newest event of each running source. */
  readonly #nextSequences = new Map<Hello, number>();
  readonly #limits: HistoryLimits;
  #eventCount = 0;
  #size = 0;

  constructor(limits: HistoryLimits = DEFAULT_LIMITS) {
    this.#limits = limits;
  }

  getEntry(position: number): HistoryEntry | undefined {
    return this.#entries.get(position);
  }

  /** @param batches The batches of one read, which are discarded together. */
  addBatches(source: Hello, batches: BatchBody[]): void {
    const { next } = batches[0];
    const eventCount = Math.max(0, next - (this.#nextSequences.get(source) ?? 0));
    const size = batches.reduce(
      (sum, { records, text }) => sum + records.length + text.length + BATCH_OVERHEAD,
      0,
    );
    this.#nextSequences.set(source, next);
    this.#append({ source, batches, eventCount, size });
  }

  /** Does nothing for a source that had no events. */
  addExit(source: Hello, exitTime: number): void {
    if (this.#nextSequences.delete(source))
      this.#append({ source, batches: [], exitTime, eventCount: 0, size: EXIT_SIZE });
  }

  #append(entry: HistoryEntry): void {
    this.#entries.set(this.end++, entry);
    this.#eventCount += entry.eventCount;
    this.#size += entry.size;
    const { maxEvents, maxCharacters } = this.#limits;
    while (this.end - this.start > 1 && (this.#eventCount > maxEvents || this.#size > maxCharacters))
      this.#discardOldest();
  }

  #discardOldest(): void {
    const { source, batches, exitTime, eventCount, size } = this.#entries.get(this.start) as HistoryEntry;
    this.#entries.delete(this.start++);
    this.#eventCount -= eventCount;
    this.#size -= size;
    if (exitTime !== undefined) {
      this.trimmedStates.delete(source);
      this.trimmedExitTime = exitTime;
      return;
    }
    const trimmed = this.trimmedStates.getOrInsertComputed(source, () => ({
      state: new SourceState(),
      next: 0,
    }));
    for (const batch of batches) trimmed.state.add(batch);
    trimmed.next = batches[0].next;
  }
}
