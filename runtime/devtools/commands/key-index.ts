// Resolves a key id from the panel to its entry. Most ids parse back to their key, which the cache then looks up. The
// others are resolved through a table that only commands maintain.

import { isObject } from '../../cache/is-object.js';
import type { Target, TargetEntry } from '../../cache/probe.js';
import { createWeakRef, type Ref } from '../../cache/weak.js';
import { describeKey } from '../../capture/values/describe-key.js';
import { getKeyIdentity, getKeyParts, type KeyId } from '../../protocol/key-id.js';
import { parseLiteral } from '../../protocol/literal.js';

/** An unused table is cleared after this timeout, because its strings may be evicted keys. */
const TABLE_TIMEOUT_MS = 60_000;

/** Keys by identity. Object keys are held weakly. */
class KeyTable {
  readonly #keys = new Map<KeyId, unknown>();
  #timer: ReturnType<typeof setTimeout> | undefined;

  get size(): number {
    return this.#keys.size;
  }

  /** Returns the key in a one-element array, because a key can be undefined. */
  get(identity: KeyId): [unknown] | undefined {
    if (!this.#keys.has(identity)) return undefined;
    const key = this.#keys.get(identity);
    return [isObject(key) ? (key as Ref<object>).deref() : key];
  }

  set(identity: KeyId, key: unknown): void {
    this.#keys.set(identity, isObject(key) ? createWeakRef(key) : key);
  }

  clear(): void {
    this.#keys.clear();
  }

  renew(): void {
    clearTimeout(this.#timer);
    if (this.size === 0) return;
    this.#timer = setTimeout(() => this.clear(), TABLE_TIMEOUT_MS);
    (this.#timer as { unref?(): void }).unref?.();
  }
}

const tables = new WeakMap<Target, KeyTable>();

export function getIdentity(target: Target, key: unknown): KeyId {
  return getKeyIdentity(describeKey(key, target.metadata));
}

/**
 * Parses `identity` to its key, in a one-element array. Returns undefined if that fails or would run application code.
 */
function parseKeyFromId(target: Target, identity: KeyId): [unknown] | undefined {
  const { keyMode = 'identity', library } = target.metadata;
  if (target.createCallKey && (keyMode === 'custom' || library !== undefined)) return undefined;
  try {
    const parts = getKeyParts(identity);
    if (parts.some((part) => part.tag !== undefined)) return undefined;
    const args = typeof identity === 'number' ? [identity] : parts.map((part) => parseLiteral(part.label));
    const key = target.createCallKey ? target.createCallKey(args) : args[0];
    return getIdentity(target, key) === identity ? [key] : undefined;
  } catch {
    return undefined;
  }
}

/** Returns the entries with these `ids`, by identity. Ids that are no longer cached are omitted. */
export function findEntries(target: Target, ids: readonly KeyId[]): Map<KeyId, TargetEntry> {
  const found = new Map<KeyId, TargetEntry>();
  const missing = new Set<KeyId>();
  const table = tables.get(target) ?? new KeyTable();
  tables.set(target, table);
  table.renew();
  for (const identity of ids.map(getKeyIdentity)) {
    const parsed = parseKeyFromId(target, identity);
    const key = table.get(identity) ?? parsed;
    const entry = key && target.findEntry?.(key[0]);
    if (entry && getIdentity(target, entry.key) === identity) found.set(identity, entry);
    // An adapter may store a key in another form than the parsed one.
    else if (!parsed || !target.findEntry || target.metadata.library) missing.add(identity);
  }
  if (missing.size === 0) return found;
  const indexEntry = (entry: TargetEntry): void => {
    const identity = getIdentity(target, entry.key);
    table.set(identity, entry.key);
    if (missing.delete(identity)) found.set(identity, entry);
  };
  // Keys missing from the table were stored after it was built, so they are among the newest.
  const isReusable = table.size > 0 && table.size <= target.info().size * 2;
  let entry = isReusable ? target.order?.getNewest() : undefined;
  for (; entry && missing.size > 0; entry = target.order?.getOlder(entry.key)) indexEntry(entry);
  if (missing.size > 0) {
    table.clear();
    target.list().forEach(indexEntry);
    table.renew();
  }
  return found;
}

export function findEntry(target: Target, id: KeyId): TargetEntry | undefined {
  return findEntries(target, [id]).get(getKeyIdentity(id));
}

/** Returns a lookup function that is valid until the cache changes. */
export function createEntryReader(target: Target): (key: unknown) => TargetEntry | undefined {
  if (target.findEntry) return target.findEntry.bind(target);
  const entries = new Map(target.list().map((entry) => [getIdentity(target, entry.key), entry]));
  return (key) => entries.get(getIdentity(target, key));
}
