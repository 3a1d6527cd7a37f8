// Inspects the objects that one cache stores and serves. It costs nothing until the cache holds an object to check.

import { isObject } from '../../cache/is-object.js';
import type { Target } from '../../cache/probe.js';
import { getOutcome } from '../../memoize/promises.js';
import * as Code from '../../protocol/event-codes.js';
import type { Notice, Preview } from '../../protocol/events.js';
import type { KeyId } from '../../protocol/key-id.js';
import { toKeyId, toPreview } from '../raw-values.js';
import { PromiseMonitor } from './promise-monitor.js';
import { hasHiddenState, type KeyedNotice, ResultMonitor } from './result-monitor.js';
import { getOwnedDepth } from './result-ownership.js';

const WITH_RESULT = Code.createKindSet(Code.HIT, Code.PUT, Code.SETTLE, Code.RETURN, Code.FINISH);

export class ValueMonitor {
  /** Whether hits must be checked. */
  isActive = false;
  readonly #metadata: Target['metadata'];
  readonly #getTarget: () => Target | undefined;
  readonly #onActive: () => void;
  /** A plain cache may be a store of mutable state, so only its built-in objects are checked for mutation. */
  readonly #checksAllResults: boolean;
  readonly #promises: PromiseMonitor;
  #results: ResultMonitor | undefined;
  #storedObjects: WeakSet<object> | undefined;
  /** The misses that no put has followed yet, as of the last put. */
  #openMissCount = 0;
  #lastMissCount = 0;

  /** @param onActive Called when `isActive` becomes true. */
  constructor(
    { metadata, checksResults, hasMutableValues }: Target,
    getTarget: () => Target | undefined,
    onActive: () => void,
  ) {
    const isFunction = metadata.kind === 'function';
    this.#metadata = metadata;
    this.#getTarget = getTarget;
    this.#onActive = onActive;
    this.#checksAllResults = Boolean(checksResults || (isFunction && metadata.place && !hasMutableValues));
    // A rejection handler may read the entry once, to delete it only if it still holds the failed promise.
    this.#promises = new PromiseMonitor(isFunction ? 0 : 1);
  }

  /** Whether this notice of `checkMutation` duplicates the one that was just emitted with values. */
  hasReported(notice: Notice): boolean {
    return this.#results?.hasReported(notice) === true;
  }

  /** Returns SAME_VALUE for a put of an object that an overlapping miss has already stored, and otherwise 0. */
  getPutFlags(code: number, value: unknown): number {
    const { kind, library } = this.#metadata;
    const isMemoizer = kind === 'function' && library !== 'hand-written';
    if (isMemoizer || !isObject(value) || (code & Code.ORIGIN_BITS) === Code.FROM_PANEL) return 0;
    if (code & Code.REINSERTED) return 0;
    const missCount = this.#getTarget()?.info().misses ?? 0;
    this.#openMissCount = Math.max(0, this.#openMissCount + missCount - this.#lastMissCount - 1);
    this.#lastMissCount = missCount;
    if (this.#storedObjects?.has(value)) return Code.SAME_VALUE;
    // Adding to a WeakSet costs a third of a put, so it is skipped unless another caller may store the same object.
    if (this.#openMissCount > 0) this.#storedObjects = (this.#storedObjects ?? new WeakSet()).add(value);
    return 0;
  }

  /** Takes the arguments of `Probe.record`, and the preview of `value`. */
  checkEvent(
    code: number,
    key: unknown,
    value: unknown,
    preview: Preview | undefined,
  ): KeyedNotice | undefined {
    const kind = code & Code.KIND_BITS;
    if (
      !Code.isInKindSet(WITH_RESULT, kind) ||
      (kind === Code.FINISH && code & (Code.REJECTED | Code.UNOBSERVED))
    )
      return undefined;
    const getKeyId = (): KeyId => toKeyId(key, this.#metadata);
    if (kind === Code.HIT) {
      if (!this.isActive) return undefined;
      // The hit events of memoize and of plain caches omit the value.
      const served = getOutcome(value ?? this.#getTarget()?.findEntry?.(key)?.value).value;
      const notice = this.#promises.checkHit(served);
      if (notice) return { id: getKeyId(), notice };
      return this.#results?.checkEvent(code, this.#promises.getResult(served), undefined, getKeyId);
    }
    const isStore = kind === Code.PUT || kind === Code.SETTLE;
    if (isStore && isObject(value)) {
      const isPending = (code & Code.PENDING) !== 0;
      // memoize removes a rejected promise before any caller resumes, which a library that awaits it may not.
      if (String(preview).includes('Promise') && !(isPending && this.#metadata.library === undefined))
        this.#trackPromise(value, String(preview), getKeyId());
      // The preview of a plain object or an array saves classifying it again.
      const isPlain = String(preview)[0] === '{' || String(preview)[0] === '[';
      if (isPending || (isPlain && !this.#checksAllResults) || !this.#shouldCheck(value)) return undefined;
    }
    return this.#results?.checkEvent(code, value, preview, getKeyId);
  }

  #trackPromise(value: object, preview: string, id: KeyId): void {
    this.#promises.track(value, preview, (isRejected, result) => {
      if (isRejected) this.#activate();
      else if (isObject(result) && this.#shouldCheck(result))
        this.#results?.checkEvent(Code.SETTLE, result, toPreview(result), () => id);
    });
  }

  /** If it returns true, `#results` exists. */
  #shouldCheck(value: object): boolean {
    if (!this.#checksAllResults && !(this.#metadata.kind === 'cache' && hasHiddenState(value))) return false;
    if (this.#results === undefined) {
      const target = this.#getTarget();
      this.#results = new ResultMonitor(target?.checksResults ? Infinity : getOwnedDepth(target?.fn));
    }
    this.#activate();
    return true;
  }

  #activate(): void {
    if (this.isActive) return;
    this.isActive = true;
    this.#onActive();
  }
}
