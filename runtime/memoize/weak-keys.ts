// Under `key: 'weak'`, an entry keeps no argument alive and is removed when one is collected.

import type { CacheCore } from '../cache/cache-core.js';
import { CallKey } from '../cache/call-key.js';
import { isObject } from '../cache/is-object.js';
import { createFinalizer } from '../cache/weak.js';
import { COLLECTED, DELETE } from '../protocol/event-codes.js';
import { getKeyArguments } from './keys.js';

class WeakCallKey extends CallKey {
  declare cache: CacheCore<unknown, unknown>;

  /** A collected argument reads as its WeakRef, which keeps the key distinct. */
  override args(): readonly unknown[] {
    return super.args().map((arg) => (arg instanceof WeakRef ? (arg.deref() ?? arg) : arg));
  }
}

/** Registers each key's arguments, and the key itself so as to unregister them once it has been removed. */
const registry = /* @__PURE__ */ createFinalizer<WeakRef<WeakCallKey>>((ref) => {
  registry?.unregister(ref);
  const key = ref.deref();
  const slot = key?.cache.findSlot(key);
  if (slot) key?.cache.removeEntry(slot, DELETE | COLLECTED);
});

/** Returns a copy of `key` that references its arguments weakly. */
export function createWeakKey(key: CallKey, cache: CacheCore<unknown, unknown>): CallKey {
  const refs = key.args().map((arg) => (isObject(arg) ? new WeakRef(arg) : arg));
  const weakKey = new WeakCallKey(key.hash, refs, key.custom);
  const ref = new WeakRef(weakKey);
  weakKey.cache = cache;
  for (const object of [weakKey, ...getObjectArguments(key)]) registry?.register(object, ref, ref);
  return weakKey;
}

/** For the arguments of a weak key. */
export function hasCollected(args: readonly unknown[]): boolean {
  return args.some((arg) => arg instanceof WeakRef && !arg.deref());
}

/**
 * A result often references its arguments, and would keep them alive. So it is stored inside one WeakMap for
 * each of them, and is reachable only while they all are.
 */
export function holdWeakly(key: unknown, value: unknown): unknown {
  return getObjectArguments(key).reduce<unknown>((inner, arg) => new WeakMap().set(arg, inner), value);
}

/** The inverse of `holdWeakly`. Returns undefined once an argument has been collected. */
export function readWeakValue(key: unknown, holder: unknown): unknown {
  return getObjectArguments(key).reduceRight(
    (outer, arg) => (outer as WeakMap<object, unknown> | undefined)?.get(arg),
    holder,
  );
}

function getObjectArguments(key: unknown): object[] {
  return getKeyArguments(key).filter(isObject);
}
