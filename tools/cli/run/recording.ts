// The events of the script and its descendants, for the report. They share one limit, after which they are only counted.
import { type CacheEvent, type CacheMetadata, Code } from '../../../runtime/protocol/index.js';
import { Ingest, Timeline } from '../../../runtime/replay/index.js';
import { getHeapUsage } from '../heap-limit.js';
import { type Hello, MAX_CACHES, type Message, type Status } from '../script/messages.js';
import { BackgroundAnalysis } from './background-analysis.js';
import { CacheCounter, CountGroups, type Counts } from './unrecorded-counts.js';

/** The script's main thread is added first. */
export const SCRIPT_SOURCE_ID = 1;
/** The rest of the heap is left for the analysis and for exports. */
const MAX_HEAP_USAGE = 0.5;
/** The report never seeks, and checkpoints at the default spacing take as much memory as the events. */
const CHECKPOINT_SPACING = 32;
/** The memory of a queued message besides its text, in characters. */
const MESSAGE_OVERHEAD = 4096;
const NO_COUNTS: Counts = { hits: 0, misses: 0, evictions: 0 };

/** Receives the messages of one thread. */
export interface SourceSink {
  receive(message: Message): void;
  /** The thread has exited, or the report is due. */
  close(): void;
}

export class Recording {
  readonly timeline: Timeline = new Timeline(CHECKPOINT_SPACING);
  readonly analysis: BackgroundAnalysis = new BackgroundAnalysis(this.timeline);
  /** The counts of the events that are not in the timeline. */
  readonly unrecorded: CountGroups = new CountGroups();
  isFull = false;
  /** The recording is full because of the heap limit, before `maxEvents`. */
  isOutOfMemory = false;
  /** How many descendants with caches sent no final status. */
  interruptedCount = 0;
  /** Every descendant with caches ran until its event loop was empty. */
  areDescendantsDrained = true;
  /** The number of caches beyond the limits of a registry, which apply with `--open`. */
  unregisteredCount = 0;
  verified: Status['verified'];
  #lastSourceId = 0;
  #lastCacheId = 0;

  constructor(readonly maxEvents: number) {}

  addSource({ kind, label }: Hello): SourceRecorder {
    return new SourceRecorder({ id: ++this.#lastSourceId, kind, label }, this);
  }

  /** Whether no more events may be recorded. */
  checkLimits(): boolean {
    const { log, caches } = this.timeline;
    if (log.end >= this.maxEvents || caches.size >= MAX_CACHES) return true;
    this.isOutOfMemory ||= getHeapUsage() > MAX_HEAP_USAGE;
    return this.isOutOfMemory;
  }

  allocateCacheId(): number {
    return ++this.#lastCacheId;
  }

  addVerification({
    checked,
    entries,
    calls,
    agreeing,
    differingNames,
    warnings,
  }: NonNullable<Status['verified']>): void {
    this.verified ??= { checked: 0, entries: 0, calls: 0, agreeing: 0, differingNames: [], warnings: [] };
    this.verified.checked += checked;
    this.verified.entries += entries;
    this.verified.calls += calls;
    this.verified.agreeing += agreeing;
    this.verified.differingNames = [...new Set([...this.verified.differingNames, ...differingNames])];
    this.verified.warnings = [...new Set([...this.verified.warnings, ...warnings])];
  }
}

export class SourceRecorder extends Ingest implements SourceSink {
  /** Undefined until the thread sends one, and again after any later event. */
  status: Status | undefined;
  readonly #recording: Recording;
  /** By the source's id of each cache. */
  readonly #metadata = new Map<number, CacheMetadata>();
  /** Defined once the recording is full. */
  #counters: Map<number, CacheCounter> | undefined;
  #hasEvents = false;
  #isInsideRead = false;
  #isClosed = false;

  constructor(source: Ingest['source'], recording: Recording) {
    super(source, recording);
    this.#recording = recording;
  }

  receive(message: Message): void {
    if (this.#isClosed) return;
    const batchLength =
      'batch' in message ? String(message.batch?.records).length + String(message.batch?.text).length : 0;
    this.#recording.analysis.enqueue(() => this.#ingestMessage(message), batchLength + MESSAGE_OVERHEAD);
  }

  #ingestMessage(message: Message): void {
    const recording = this.#recording;
    if ('batch' in message) {
      if (!this.#isInsideRead && recording.checkLimits()) {
        this.#counters ??= new Map();
        recording.isFull = true;
      }
      this.#isInsideRead = message.isPartial === true;
      this.#hasEvents = true;
      this.status = undefined;
      this.add(message.batch);
    } else if ('isFull' in message) recording.isFull = true;
    else if ('status' in message) this.status = message.status;
  }

  close(): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    this.#recording.analysis.flush();
    const { status } = this;
    const recording = this.#recording;
    if (this.source.id !== SCRIPT_SOURCE_ID && this.#hasEvents) {
      if (!status) recording.interruptedCount++;
      if (!status?.isDrained) recording.areDescendantsDrained = false;
    }
    for (const count of this.unlistedCaches.values()) recording.unregisteredCount += count;
    if (status?.verified) recording.addVerification(status.verified);
    if (!status?.counted) return;
    // The thread's own counting began with the counts of its caches, which are already known.
    const known = new CountGroups();
    for (const [id, metadata] of this.#metadata)
      known.add(metadata, this.#counters?.get(id)?.counts ?? this.#getRecordedCounts(id));
    for (const group of status.counted)
      recording.unrecorded.add(group.metadata, group, known.getGroup(group.metadata));
  }

  override onMetadata(cache: number, metadata: CacheMetadata): void {
    this.#metadata.set(cache, metadata);
    if (!this.#counters) super.onMetadata(cache, metadata);
  }

  override onEvent(event: CacheEvent): void {
    const { cache, code } = event;
    if (!this.#counters) super.onEvent(event);
    else (this.#counters.get(cache) ?? this.#createCounter(cache))?.addEvent(event);
    if ((code & Code.KIND_BITS) !== Code.DISPOSED) return;
    this.#metadata.delete(cache);
    this.#counters?.delete(cache);
  }

  #createCounter(cache: number): CacheCounter | undefined {
    const metadata = this.#metadata.get(cache);
    if (!metadata) return undefined;
    const counter = new CacheCounter(
      this.#recording.unrecorded.getGroup(metadata),
      this.#getRecordedCounts(cache),
    );
    this.#counters?.set(cache, counter);
    return counter;
  }

  #getRecordedCounts(cache: number): Counts {
    return this.#recording.timeline.getLatestState(this.findCacheId(cache) ?? 0) ?? NO_COUNTS;
  }
}
