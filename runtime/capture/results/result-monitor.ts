// Detects the mutation of a cached result. Each result has a snapshot of its top two levels, which is compared when the
// result is served or stored again. Events earn credit and snapshots spend it, so a cache with large or numerous
// results is only sampled.

import { isObject } from '../../cache/is-object.js';
import * as Code from '../../protocol/event-codes.js';
import type { Notice, Preview } from '../../protocol/events.js';
import type { KeyId } from '../../protocol/key-id.js';
import { previewValue } from '../values/preview.js';
import { getMapSize, getOwnValue, getSetSize, getTypedArrayLength } from '../values/reflection.js';
import { getShape } from '../values/shape.js';
import { isBuiltInIterator, readHiddenState } from './hidden-state.js';

/** The number of members in a snapshot: of the result, then of each member. */
const MAX_MEMBERS_BY_DEPTH = [32, 8];
const MAX_CREDIT = 100_000;
const CREDIT_PER_EVENT = 2;
/** The snapshot of an iterator, whose position is unreadable. */
const ITERATOR = Symbol('iterator');

interface StoredResult {
  /** The id of its key. Holding the key itself would retain it after eviction. */
  id: KeyId;
  preview: Preview;
  /** Undefined until the call returns, because a function may store a result and then fill it. */
  snapshot?: unknown[];
}

export interface KeyedNotice {
  id: KeyId;
  notice: Notice;
}

/** Whether `object` is a built-in object that its callers change by using it. */
export function hasHiddenState(object: object): boolean {
  try {
    const shape = getShape(object);
    return isBuiltInIterator(shape) || readHiddenState(object, shape) !== undefined;
  } catch {
    return false;
  }
}

export class ResultMonitor {
  #stored = new WeakMap<object, StoredResult>();
  #credit = MAX_CREDIT;
  #hasJustReported = false;

  /** @param ownedDepth The levels of a result in which plain objects are read. See `getOwnedDepth`. */
  constructor(readonly ownedDepth: number) {}

  /** Whether this notice of `checkMutation` duplicates the one that was just emitted with values. */
  hasReported({ topic }: Notice): boolean {
    return topic === 'mutated-result' && this.#hasJustReported;
  }

  /**
   * Checks the `value` that a PUT, SETTLE, RETURN, FINISH or HIT event stored, returned or served.
   *
   * @param getKeyId Returns the id of the event's key.
   */
  checkEvent(
    code: number,
    value: unknown,
    preview: Preview | undefined,
    getKeyId: () => KeyId,
  ): KeyedNotice | undefined {
    this.#credit = Math.min(this.#credit + CREDIT_PER_EVENT, MAX_CREDIT);
    this.#hasJustReported = false;
    // A panel edit mutates values in place, and other entries may share them.
    if ((code & Code.ORIGIN_BITS) === Code.FROM_PANEL) this.#stored = new WeakMap();
    if (!isObject(value) || code & Code.PENDING) return undefined;
    const kind = code & Code.KIND_BITS;
    const stored = this.#stored.get(value);
    const change = stored && this.#check(value, stored, kind === Code.HIT);
    if (kind === Code.PUT || kind === Code.SETTLE) {
      const isComputing = kind === Code.PUT && (code & Code.ORIGIN_BITS) === Code.FROM_COMPUTATION;
      const snapshot = isComputing ? undefined : this.#snapshot(value);
      this.#stored.set(value, { id: getKeyId(), preview: preview as Preview, snapshot });
    } else if (kind !== Code.HIT && stored && !stored.snapshot && stored.id === getKeyId()) {
      stored.snapshot = this.#snapshot(value);
      stored.preview = preview as Preview;
    }
    this.#hasJustReported = change !== undefined;
    return change;
  }

  #check(value: object, stored: StoredResult, isHit: boolean): KeyedNotice | undefined {
    const before = stored.snapshot;
    const now = before && this.#snapshot(value);
    if (!now) return undefined;
    const createNotice = (message: string): KeyedNotice => ({
      id: stored.id,
      notice: { topic: 'mutated-result', message },
    });
    if (isHit && now[0] === ITERATOR) {
      this.#stored.delete(value);
      return createNotice('a cached iterator was returned again, and resumes where its last caller stopped');
    }
    if (now.length === before.length && now.every((item, index) => Object.is(item, before[index])))
      return undefined;
    const preview = previewValue(value);
    const stateName = readHiddenState(value, getShape(value))?.name;
    let values = `it was stored as ${stored.preview}, and is now ${preview}`;
    if (stateName) values = `the ${stateName} of ${preview} was ${before[0]}, and is now ${now[0]}`;
    else if (preview === stored.preview) values = `a part of ${preview} that is not shown differs`;
    Object.assign(stored, { snapshot: now, preview });
    return createNotice(`a cached result was mutated by a caller: ${values}`);
  }

  #snapshot(value: object): unknown[] | undefined {
    if (this.#credit <= 0) return undefined;
    const snapshot: unknown[] = [];
    try {
      this.#read(value, 0, snapshot);
    } catch {
      return undefined;
    }
    this.#credit -= snapshot.length;
    return snapshot;
  }

  /** Appends the members of `object` to `snapshot`. A class instance or a Proxy is compared by identity only. */
  #read(object: object, level: number, snapshot: unknown[]): void {
    const shape = getShape(object);
    const { kind, name } = shape;
    // A later snapshot could include its members, which would look like a mutation.
    if (kind === 'unchecked') throw new RangeError('The time budget for detecting Proxies is exhausted');
    const maxCount = MAX_MEMBERS_BY_DEPTH[level];
    const add = (member: unknown): void => {
      snapshot.push(member);
      if (isObject(member) && level + 1 < MAX_MEMBERS_BY_DEPTH.length)
        this.#read(member, level + 1, snapshot);
    };
    if (kind === 'array' || kind === 'typed-array') {
      const length =
        kind === 'array' ? (getOwnValue(object, 'length') as number) : getTypedArrayLength(object);
      snapshot.push(length);
      for (let index = 0; index < Math.min(length, maxCount); index++)
        add(
          getOwnValue(object, index < maxCount / 2 || length <= maxCount ? index : length - maxCount + index),
        );
    } else if (kind === 'map' || kind === 'set') {
      snapshot.push(kind === 'map' ? getMapSize(object) : getSetSize(object));
      const values: Iterator<unknown> = (kind === 'map' ? Map : Set).prototype.values.call(object);
      for (let index = 0; index < maxCount; index++) add(values.next().value);
    } else if (kind === 'object' && name === '') {
      if (level >= this.ownedDepth) return;
      const keys = Object.keys(object);
      this.#credit -= keys.length;
      snapshot.push(keys.length);
      for (const key of keys.slice(0, maxCount)) add(getOwnValue(object, key));
    } else if (isBuiltInIterator(shape)) {
      if (level === 0) snapshot.push(ITERATOR);
    } else {
      snapshot.push(readHiddenState(object, shape)?.value);
    }
  }
}
