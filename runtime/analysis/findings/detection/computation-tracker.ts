import * as Code from '../../../protocol/event-codes.js';
import type { CacheEvent, CacheMetadata } from '../../../protocol/events.js';
import { getKeyIdentity, type KeyId } from '../../../protocol/key-id.js';
import type { Call } from './call-stack.js';
import type { Computation, HookTable } from './detector.js';

const MAX_KEYS = 8192;

/** Keeps the last computation of each key, and calls the hooks that relate a later call to it. */
export class ComputationTracker {
  readonly #metadata: CacheMetadata;
  readonly #lastComputations = new Map<KeyId, Computation>();
  /** For a cache without calls: the event index of each key's last hit since its put. */
  readonly #lastHitIndexes = new Map<KeyId, number>();

  constructor(metadata: CacheMetadata) {
    this.#metadata = metadata;
  }

  get keyCount(): number {
    return this.#lastComputations.size;
  }

  clear(): void {
    this.#lastComputations.clear();
    this.#lastHitIndexes.clear();
  }

  /** @param outerCallIndex The event index at which this cache's outermost running call began. */
  processEvent(
    event: CacheEvent,
    index: number,
    call: Call | undefined,
    outerCallIndex: number,
    hooks: HookTable,
  ): void {
    const { code, key } = event;
    const kind = code & Code.KIND_BITS;
    if (key === undefined) return;
    if (call === undefined) this.#processEventWithoutCall(event, key, index, hooks);
    else if (kind === Code.HIT) this.#processHit(call, hooks);
    else if (kind === Code.MISS && code & Code.REFRESH) this.#lastComputations.delete(getKeyIdentity(key));
    else if (Code.endsCall(kind) && call.isMiss) this.#processCallEnd(call, event, outerCallIndex, hooks);
  }

  #processHit(call: Call, hooks: HookTable): void {
    const computation = this.#lastComputations.get(getKeyIdentity(call.key));
    if (!computation?.isStored || computation.isRemoved) return;
    for (const detector of hooks.onResultReused) detector.onResultReused(computation, call);
  }

  #processCallEnd(call: Call, endEvent: CacheEvent, outerCallIndex: number, hooks: HookTable): void {
    const isPromise = (endEvent.code & Code.PENDING) !== 0;
    const { cache, key, args, event, subCallCount } = call;
    const previous = this.#lastComputations.get(getKeyIdentity(key));
    const current = {
      cache,
      key,
      args,
      event,
      result: isPromise ? undefined : Code.isUnobserved(endEvent.code) ? 'an unknown error' : endEvent.value,
      isStored: call.putCode !== 0,
      isOnlyPending: isPromise && call.putCode === 0 && previous?.isStored !== false,
    };
    this.#addComputation(current);
    for (const detector of hooks.onComputation) detector.onComputation(current, isPromise);
    // A computation that began later ran inside this call, so this call could not have reused it.
    if (previous === undefined || previous.event > event || current.result === undefined) return;
    if (previous.isRemoved && previous.args === args) return;
    const recomputation = {
      previous,
      current,
      isSameRun: previous.event > outerCallIndex,
      endEvent,
      subCallCount,
    };
    for (const detector of hooks.onRecomputation) detector.onRecomputation(recomputation);
  }

  #processEventWithoutCall(event: CacheEvent, key: KeyId, index: number, hooks: HookTable): void {
    const { code, cache, value } = event;
    const kind = code & Code.KIND_BITS;
    const identity = getKeyIdentity(key);
    if (Code.isRemoval(kind)) {
      const computation = this.#lastComputations.get(identity);
      // With an unknown order the entries are only the keys seen, so a removal is not the library's own.
      if (computation && this.#metadata.order !== 'unknown') computation.isRemoved = true;
    } else if (this.#metadata.kind === 'function') {
      if (kind === Code.PUT) this.#processLatePut(event, identity);
    } else if (kind === Code.HIT) {
      if (this.#lastComputations.has(identity)) this.#lastHitIndexes.set(identity, index);
    } else if (kind === Code.PUT && (code & Code.ORIGIN_BITS) === Code.FROM_CODE) {
      // In a plain cache, a put that follows a hit of its key counts as a recomputation.
      const startIndex = this.#lastHitIndexes.get(identity) ?? index;
      const current = { cache, key, args: key, event: startIndex, result: value, isStored: true };
      const previous = this.#lastComputations.get(identity);
      if (this.#lastHitIndexes.delete(identity) && previous) {
        const recomputation = { previous, current, isSameRun: false, endEvent: event, subCallCount: 0 };
        for (const detector of hooks.onRecomputation) detector.onRecomputation(recomputation);
      }
      this.#addComputation(current);
    }
  }

  /** An async function stores its result after it has left the stack. Any other put replaces the computed value. */
  #processLatePut({ code, value }: CacheEvent, identity: KeyId): void {
    const computation = this.#lastComputations.get(identity);
    if (computation?.isOnlyPending && (code & Code.ORIGIN_BITS) === Code.FROM_COMPUTATION)
      this.#addComputation({ ...computation, result: value, isStored: true, isOnlyPending: false });
    else this.#lastComputations.delete(identity);
  }

  #addComputation(computation: Computation): void {
    if (this.#lastComputations.size >= MAX_KEYS || this.#lastHitIndexes.size >= MAX_KEYS) this.clear();
    this.#lastComputations.set(getKeyIdentity(computation.key), computation);
  }
}
