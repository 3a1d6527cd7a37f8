import { asyncContexts } from '../cache/async-context.js';
import {
  droppedEvents,
  type Probe,
  type ProbeFields,
  type Target,
  type TargetEntry,
} from '../cache/probe.js';
import { createWeakRef, type Ref } from '../cache/weak.js';
import { addParentField } from '../memoize/async/current-context.js';
import { unwinding } from '../memoize/unwinding.js';
import * as Code from '../protocol/event-codes.js';
import type { EventFields } from '../protocol/event-fields.js';
import type { CacheMetadata, EventDetail, Notice, Snapshot, SnapshotEntry } from '../protocol/events.js';
import type { KeyId } from '../protocol/key-id.js';
import { getLearnedMetadata } from '../protocol/learned-metadata.js';
import { type ListStructure, mapStructureKeys } from '../protocol/list-structure.js';
import { isRaw } from '../protocol/wire-format.js';
import { ArgumentMonitor } from './arguments/argument-monitor.js';
import { findComparedParameters } from './arguments/compared-parameters.js';
import { getParameterNames } from './arguments/parameter-names.js';
import { CallTimer, isStartOrEnd } from './call-timer.js';
import type { BufferedKey, EventBuffer } from './event-buffer.js';
import { createIdentityNotices } from './identity-notice.js';
import { KeyLabeler } from './key-labeler.js';
import { isRawCall, toKeyId, toPreview } from './raw-values.js';
import type { KeyedNotice } from './results/result-monitor.js';
import { ValueMonitor } from './results/value-monitor.js';
import { findSelfCaller } from './self-caller.js';
import { recordServedCall } from './served-calls.js';
import { ValuePreviewer } from './value-previewer.js';
import type { ChangeHook, WatchedCache } from './watched-cache.js';

/** The part of `Watcher` that a probe uses. */
export interface ProbeHost {
  readonly buffer: EventBuffer;
  /** The value of `droppedEvents.total` up to which gap events have been written. */
  readonly markedDropCount: number;
  markDroppedEvents(): void;
  removeProbe(probe: BufferProbe): void;
}

type Scalar = number | string | undefined;

const BREAKABLE = Code.createKindSet(
  Code.HIT,
  Code.MISS,
  Code.PUT,
  Code.EVICTION,
  Code.DELETE,
  Code.EXPIRY,
  Code.MOVE,
  Code.CLEAR,
  Code.RESIZE,
);

/** Writes one cache's events to a buffer. Objects are previewed immediately, so the buffer retains none. */
export class BufferProbe implements Probe, WatchedCache {
  readonly metadata: CacheMetadata;
  readonly #buffer: EventBuffer;
  readonly #target: Ref<Target>;
  readonly #host: ProbeHost;
  /** Set for the application's caches, and for `checkMutation`, whose notice gains the values. */
  readonly #values: ValueMonitor | undefined;
  /** A hook or `#values` must see every event, which disables the fast paths. */
  #inspectsEvents = false;
  /** The value of the cache's `droppedEventCount` counter up to which gap events have been written. */
  #markedDropCount: number;
  /** The number of events dropped since the last gap event. */
  #droppedSinceGap = 0;
  #hooks: ChangeHook[] | undefined;
  /** The sequence number of the latest notice, by message. */
  #lastNoticeTime: Map<string, number> | undefined;
  readonly #previewer: ValuePreviewer;
  readonly #labeler: KeyLabeler;
  /** Set for application functions, not for those of dependencies. */
  readonly #arguments: ArgumentMonitor | undefined;
  readonly #calls: CallTimer;
  /** Guards against re-entry from a Proxy trap, in an engine that cannot detect Proxies. */
  #describing = false;

  constructor(
    readonly id: number,
    target: Target,
    host: ProbeHost,
  ) {
    this.metadata = { ...target.metadata };
    const { kind, dependency, selfCaller = findSelfCaller(target) } = target.metadata;
    if (selfCaller !== undefined) this.metadata.selfCaller = selfCaller;
    if (kind === 'function' && !dependency) {
      this.#arguments = new ArgumentMonitor(this.metadata, () => this.getTarget()?.info().maxSize === 1);
      const parameters = this.metadata.parameters ?? (target.fn && getParameterNames(target.fn));
      if (parameters) this.metadata.parameters = parameters;
      // The transform has analyzed a hand-written table's function, whose source now includes its insertions.
      const compared =
        target.fn && parameters && parameters.length > 1 && this.metadata.library !== 'hand-written'
          ? findComparedParameters(target.fn, parameters)
          : [];
      if (compared.length > 0) this.metadata.resultParameters = compared;
    }
    // A value in a hook is often meant to be mutated.
    if (target.checksResults || !(dependency || target.metadata.react)) {
      this.#values = new ValueMonitor(
        target,
        () => this.getTarget(),
        () => this.#updateInspection(),
      );
    }
    this.#target = createWeakRef(target);
    this.#buffer = host.buffer;
    this.#host = host;
    this.#previewer = new ValuePreviewer(this.metadata);
    this.#labeler = new KeyLabeler(this.metadata);
    this.#calls = new CallTimer(host.buffer, id);
    this.#markedDropCount = target.droppedEventCount;
  }

  record(code: number, key: unknown, value: unknown, amount: number, fields?: ProbeFields): boolean {
    // The fast path, which is small enough for V8 to inline into the cache's methods.
    const buffer = this.#buffer;
    const { index } = buffer;
    const kind = code & Code.KIND_BITS;
    if (
      index < buffer.plainUntil &&
      Code.isCommonEvent(code) &&
      (code & Code.CALL) === 0 &&
      fields === undefined &&
      amount === 0 &&
      isRaw(key) &&
      key !== 0 &&
      (kind !== Code.PUT || isRaw(value)) &&
      !this.#inspectsEvents &&
      this.#host.markedDropCount === droppedEvents.total &&
      !this.#describing
    ) {
      buffer.heads[index * 2] = code;
      buffer.heads[index * 2 + 1] = this.id;
      buffer.keys[index] = key;
      if (kind === Code.PUT) buffer.values[index] = value as number | string;
      buffer.index = index + 1;
      return false;
    }
    if (kind === Code.THROW && unwinding.isActive) return false;
    if (asyncContexts.resumed !== undefined) fields = addParentField(code, amount, fields);
    if (index < buffer.plainUntil && fields === undefined && this.#recordCall(code, key, value, amount))
      return false;
    return this.#recordAny(code, key, value, amount, fields);
  }

  /** Records a call event whose key and value need no preview. Returns false, with no effect, for any other event. */
  #recordCall(code: number, key: unknown, value: unknown, amount: number): boolean {
    const kind = code & Code.KIND_BITS;
    const hasValue = kind === Code.PUT || kind === Code.RETURN;
    if (!(hasValue ? isRaw(value) : Code.isCommonEvent(code)) || !this.#canUseFastPath()) return false;
    const isKeyDeferred = !isRaw(key);
    if (isKeyDeferred && (this.metadata.keyMode !== 'identity' || !isRawCall(key))) return false;
    const marked = isKeyDeferred ? code | Code.KEY_DESCRIBED : code;
    const buffered = (!isKeyDeferred && key === 0 ? 0 : key) as BufferedKey;
    const note = hasValue ? (value as Scalar) : undefined;
    if (!isStartOrEnd(code)) this.#buffer.append(marked, this.id, buffered, note, amount);
    else this.#calls.write(marked, buffered, note, amount);
    return true;
  }

  #canUseFastPath(): boolean {
    return !this.#inspectsEvents && this.#host.markedDropCount === droppedEvents.total && !this.#describing;
  }

  isIdle(): boolean {
    return this.#buffer.isIdle;
  }

  getTarget(): Target | undefined {
    return this.#target.deref();
  }

  /** Writes a gap event if events were dropped. After a stack overflow, the next call retries. */
  markGap(): void {
    const droppedCount = this.getTarget()?.droppedEventCount ?? this.#markedDropCount;
    const missing = droppedCount - this.#markedDropCount + this.#droppedSinceGap;
    if (missing === 0) return;
    this.#buffer.write(Code.CACHE_GAP, this.id, undefined, undefined, missing, true);
    this.#markedDropCount = droppedCount;
    this.#droppedSinceGap = 0;
  }

  addHook(hook: ChangeHook): void {
    this.#hooks = [...(this.#hooks ?? []), hook];
    this.#updateInspection();
  }

  removeHook(hook: ChangeHook): void {
    const others = this.#hooks?.filter((other) => other !== hook);
    this.#hooks = others?.length ? others : undefined;
    this.#updateInspection();
  }

  #updateInspection(): void {
    this.#inspectsEvents = this.#hooks !== undefined || this.#values?.isActive === true;
  }

  recordSnapshot(flags: number = Code.FROM_PANEL, fields?: EventFields): void {
    const describeEntry = this.capture();
    if (!describeEntry) return;
    this.#describing = true;
    try {
      const snapshot = describeEntry();
      this.#host.markDroppedEvents();
      this.#buffer.write(Code.SNAPSHOT | flags, this.id, undefined, undefined, 0, true, snapshot, fields);
    } finally {
      this.#describing = false;
    }
  }

  /** Lists the entries now, and returns a function that previews them. */
  capture(): (() => Snapshot) | undefined {
    const target = this.getTarget();
    if (!target) return undefined;
    const { hits, misses, evictions, maxSize } = target.info();
    const listed = target.list();
    const structure = target.getStructure?.();
    const describeEntry = (entry: TargetEntry): SnapshotEntry => ({
      hits: entry.hits,
      flags: entry.flags,
      expiresAt: entry.expiresAt,
      key: this.#labeler.getEntryId(entry.key),
      value: toPreview(entry.value),
      putAt: Number.NaN,
      cost: Number.NaN,
      ...(entry.weight !== undefined && { weight: entry.weight }),
    });
    return () => ({
      hits,
      misses,
      evictions,
      maxSize,
      entries: listed.map(describeEntry),
      ...(structure && { structure: this.#describeStructure(structure) }),
    });
  }

  #describeStructure(structure: ListStructure<unknown>): ListStructure {
    return mapStructureKeys(structure, (key) => this.#labeler.getEntryId(key));
  }

  #recordAny(code: number, key: unknown, value: unknown, amount: number, fields?: ProbeFields): boolean {
    if (this.#describing) {
      this.#droppedSinceGap++;
      droppedEvents.total++;
      return false;
    }
    const kind = code & Code.KIND_BITS;
    if (kind === Code.NOTICE && this.#values?.hasReported(value as Notice)) return false;
    if (kind === Code.METADATA_CHANGE)
      Object.assign(this.metadata, getLearnedMetadata(this.getTarget()?.metadata ?? this.metadata));
    const hasKey = Code.hasKey(kind) || (Code.hasDetail(kind) && key !== undefined);
    let marked = code;
    // A Map treats 0 and -0 as one key.
    let id = hasKey ? (key === 0 ? 0 : key) : undefined;
    let preview = Code.hasValue(kind) ? value : undefined;
    let described = fields as EventFields | undefined;
    let detail = kind === Code.NOTICE ? (value as EventDetail) : undefined;
    let change: KeyedNotice | undefined;
    this.#describing = true;
    try {
      if (fields !== undefined && 'args' in fields)
        described = { ...described, args: this.#labeler.getArgumentsId(fields.args) };
      if (fields !== undefined && 'older' in fields)
        described = { ...described, older: toKeyId(fields.older, this.metadata) };
      if (hasKey && !isRaw(key)) {
        id = this.#labeler.getEventId(code, key);
        marked |= Code.KEY_DESCRIBED;
      }
      if (kind === Code.STRUCTURE) detail = this.#describeStructure(value as ListStructure<unknown>);
      if (kind === Code.HIT && this.#arguments && this.metadata.keyMode === 'custom')
        recordServedCall(this.getTarget(), key);
      if (kind === Code.MISS && this.#arguments)
        described = this.#arguments.describeMiss(key, fields, described);
      if (Code.hasValue(kind) && !isRaw(value) && !(code & Code.VALUE_DESCRIBED)) {
        preview = this.#previewer.getPreview(code, value);
        marked |= Code.VALUE_DESCRIBED;
      }
      if (kind === Code.PUT && this.#values) marked |= this.#values.getPutFlags(code, value);
      change = this.#values?.checkEvent(code, key, value, preview as Scalar);
    } finally {
      this.#describing = false;
    }
    this.#host.markDroppedEvents();
    if (isStartOrEnd(code)) this.#calls.write(marked, id as Scalar, preview as Scalar, amount, described);
    else
      this.#buffer.write(
        marked,
        this.id,
        id as Scalar,
        preview as Scalar,
        amount,
        kind === Code.FINISH,
        detail,
        described,
      );
    if (kind === Code.MISS && this.metadata.keyMode === 'structural') this.#reportIdentityNotice(key);
    if (change) {
      this.#buffer.write(
        Code.NOTICE | Code.KEY_DESCRIBED,
        this.id,
        change.id,
        undefined,
        0,
        false,
        change.notice,
      );
    }
    if (kind === Code.DISPOSED) this.#host.removeProbe(this);
    return (
      this.#hooks !== undefined &&
      Code.isInKindSet(BREAKABLE, kind) &&
      this.#runHooks(code, key, described?.args)
    );
  }

  /** Emits each message once, and again after the ring buffer has overwritten it. */
  #reportIdentityNotice(key: unknown): void {
    for (const notice of createIdentityNotices(key)) {
      this.#lastNoticeTime ??= new Map();
      if ((this.#lastNoticeTime.get(notice.message) ?? -1) >= this.#buffer.oldest) continue;
      this.#lastNoticeTime.set(notice.message, this.#buffer.next);
      this.#recordAny(Code.NOTICE, key, notice, 0);
    }
  }

  #runHooks(code: number, key: unknown, args: KeyId | undefined): boolean {
    let paused = false;
    for (const hook of this.#hooks ?? []) paused = hook(code, key, args) || paused;
    if (paused) this.#buffer.expireClock();
    return paused;
  }
}
