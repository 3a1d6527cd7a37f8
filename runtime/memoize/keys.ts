import { CallKey } from '../cache/call-key.js';
import { serializeContent } from './content-text.js';
import { addToHash } from './identity.js';

// A key is a call's only argument, or a CallKey. Identity keys compare by their arguments, flat ones by their
// parts, and all others by `custom`.

/** A Map normalizes -0 to 0, so that argument cannot be its own key. */
export function isOwnKey(count: number, first: unknown): boolean {
  return count === 1 && !Object.is(first, -0);
}

export function createCustomKey(args: readonly unknown[], custom: unknown): CallKey {
  return new CallKey(addToHash(0, custom), args, custom);
}

export function getKeyArguments(key: unknown): readonly unknown[] {
  return CallKey.is(key) ? key.args() : [key];
}

export function hasSameParts(parts: readonly unknown[], others: readonly unknown[]): boolean {
  if (parts.length !== others.length) return false;
  for (let index = 0; index < parts.length; index++)
    if (!Object.is(parts[index], others[index])) return false;
  return true;
}

/** The text of a structural key, or of a custom key in a cache with a store: the same for calls that share an entry. */
export function serializeKey(key: unknown): string {
  if (!CallKey.is(key)) return serializeContent(key);
  key.custom ??= serializeContent(key.args());
  return key.custom as string;
}
