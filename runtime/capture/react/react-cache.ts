import { CallRecorder } from '../../adapters/recording/call-recorder.js';
import { EventSink } from '../../adapters/recording/event-sink.js';
import { callStack, type Target, type TargetEntry } from '../../cache/probe.js';
import { createFinalizer, createWeakRef, type Ref } from '../../cache/weak.js';
import * as Code from '../../protocol/event-codes.js';
import type { CacheInfo, CacheMetadata, Preview } from '../../protocol/events.js';
import { backdating } from '../event-buffer.js';
import { CauseTracer } from '../origins/cause-tracer.js';
import { toPreview } from '../raw-values.js';
import { InputComparer, type Inputs } from './input-comparer.js';
import { isUnmounted, type Owner } from './owner.js';
import { ReadBudget } from './read-budget.js';
import type { StrictCalls } from './strict-mode.js';

/** One component instance at one site. Only React references it strongly, so it is collected with the component. */
export class Instance {
  readonly reference: Ref<Instance> = createWeakRef(this);
  value: unknown;
  /** Undefined until a render has produced a value, and after the component is unmounted. */
  entry: Entry | undefined;
  /** Whether its latest miss is explained and timed. */
  isSampled = true;
  strictCalls: StrictCalls | undefined;
  /** For a simple `memo` whose latest access was a hit, the props of that access. React has kept the earlier ones. */
  skippedProps: object | undefined;

  constructor(
    readonly cache: ReactCache,
    readonly key: number,
    public owner: Owner | undefined,
  ) {}
}

interface Entry {
  readonly cache: ReactCache;
  readonly key: number;
  readonly instance: Ref<Instance>;
  hits: number;
  preview: Preview;
}

const collectedEntries = createFinalizer<Entry>((entry) => entry.cache.removeEntry(entry, Code.COLLECTED));

/** The cache of one site. It has an entry for each mounted instance, whose key is a serial number. */
export class ReactCache extends EventSink implements Target {
  readonly #entries = new Map<number, Entry>();
  readonly #budget: ReadBudget;
  readonly #comparer: InputComparer;
  readonly tracer: CauseTracer;
  readonly #hasConstantPreview: boolean;
  #constantPreview: Preview | undefined;
  #lastKey = 0;

  /** @param hasConstantPreview All values are closures of one function literal. */
  constructor(
    readonly metadata: CacheMetadata,
    hasConstantPreview = false,
  ) {
    super();
    this.#hasConstantPreview = hasConstantPreview;
    this.#budget = new ReadBudget(this, metadata.dependency !== undefined);
    this.#comparer = new InputComparer(this.#budget);
    this.tracer = new CauseTracer(metadata, () => this.report(Code.METADATA_CHANGE));
  }

  createInstance(owner: Owner | undefined): Instance {
    return new Instance(this, ++this.#lastKey, owner);
  }

  /** @param value What React has kept. After a discarded render, that is not the latest result. */
  recordHit(instance: Instance, value: unknown): void {
    if (!instance.entry || !Object.is(instance.value, value)) this.adoptResult(instance, value);
    (instance.entry as Entry).hits++;
    this.hits++;
    this.report(Code.HIT | Code.CALL | Code.IN_PLACE, instance.key, undefined, callStack.depth);
  }

  /**
   * Opens a call, which `recordResult` or `recordThrow` must end.
   *
   * @param previous The inputs that React compared with `inputs`. Undefined on mount.
   * @param inputs Undefined if they cannot be read.
   * @param flags MOUNT and UNTIMED.
   */
  recordMiss(
    instance: Instance,
    previous: Inputs | undefined,
    inputs: Inputs | undefined,
    flags: number,
  ): CallRecorder {
    const call = new CallRecorder([instance.key]);
    instance.isSampled = this.#budget.takeSample();
    if (!instance.isSampled) {
      call.recordMiss(this, instance.key, flags | Code.UNTIMED);
      return call;
    }
    const changes = this.probe && previous && inputs && this.#comparer.describeChanges(previous, inputs);
    const causes = inputs && this.tracer.traceMiss(previous, inputs);
    call.recordMiss(this, instance.key, flags, changes === undefined ? undefined : { changes, causes });
    return call;
  }

  recordResult(instance: Instance, call: CallRecorder, value: unknown): void {
    backdating.time = instance.isSampled ? performance.now() : undefined;
    try {
      const preview = this.#getPreview(instance, value);
      this.#store(instance, value, preview);
      call.recordEnd(Code.RETURN | getPreviewFlag(preview), preview);
    } finally {
      backdating.time = undefined;
    }
  }

  /** The error is not read, since a rethrow would move its location. A component that suspends also throws. */
  recordThrow(call: CallRecorder): void {
    call.recordEnd(Code.THROW | Code.UNOBSERVED, undefined);
  }

  /** Replaces the value of `instance` with no access, as after StrictMode's repeated render. */
  adoptResult(instance: Instance, value: unknown): void {
    const preview = this.#getPreview(instance, value);
    // A PUT would discard the entry's cost.
    if (Object.is(instance.entry?.preview, preview)) instance.value = value;
    else this.#store(instance, value, preview);
  }

  removeEntry(entry: Entry, flags: number): void {
    if (this.#entries.get(entry.key) !== entry) return;
    this.#entries.delete(entry.key);
    this.report(Code.DELETE | flags, entry.key);
  }

  sweep(): void {
    for (const entry of this.#entries.values()) {
      const instance = entry.instance.deref();
      if (!instance?.owner || !isUnmounted(instance.owner)) continue;
      instance.entry = undefined;
      this.removeEntry(entry, 0);
    }
  }

  info(): CacheInfo {
    const { hits, misses } = this;
    return { hits, misses, evictions: 0, size: this.#entries.size, maxSize: Infinity };
  }

  list(): TargetEntry[] {
    return Array.from(this.#entries.values(), toTargetEntry).reverse();
  }

  findEntry(key: unknown): TargetEntry | undefined {
    const entry = this.#entries.get(key as number);
    return entry && toTargetEntry(entry);
  }

  #getPreview(instance: Instance, value: unknown): Preview {
    if (!this.#hasConstantPreview || typeof value !== 'function')
      return this.#budget.getPreview(value, instance.isSampled);
    this.#constantPreview ??= toPreview(value);
    return this.#constantPreview;
  }

  #store(instance: Instance, value: unknown, preview: Preview): void {
    const { key } = instance;
    instance.value = value;
    if (instance.entry) instance.entry.preview = preview;
    else {
      instance.entry = { cache: this, key, instance: instance.reference, hits: 0, preview };
      this.#entries.set(key, instance.entry);
      collectedEntries?.register(instance, instance.entry);
    }
    this.report(Code.PUT | Code.FROM_COMPUTATION | Code.IN_PLACE | getPreviewFlag(preview), key, preview);
  }
}

function getPreviewFlag(preview: Preview): number {
  return typeof preview === 'string' ? Code.VALUE_DESCRIBED : 0;
}

function toTargetEntry({ key, instance, hits }: Entry): TargetEntry {
  return { key, value: instance.deref()?.value, hits, flags: Code.FROM_COMPUTATION, expiresAt: 0 };
}
