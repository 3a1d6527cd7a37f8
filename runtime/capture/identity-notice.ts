import { CallKey } from '../cache/call-key.js';
import { getContentKeys, getContentType } from '../memoize/content-type.js';
import { serializeKey } from '../memoize/keys.js';
import type { Notice } from '../protocol/events.js';
import { isProxy } from './values/proxy.js';
import { getOwnValue } from './values/reflection.js';
import { getShape } from './values/shape.js';
import { truncateText } from './values/text.js';

/** Returns a notice for each object in a structural key that is compared by identity. Symbols are omitted. */
export function createIdentityNotices(key: unknown): Notice[] {
  if (!CallKey.is(key) || !serializeKey(key).includes('\0')) return [];
  // The key holds its own copy of the content, so reading it runs no application code.
  const messages = new Set<string>();
  key.args().forEach((arg, index) => {
    const parts = new Set([arg]);
    for (const part of parts) {
      const type = !isProxy(part) && tryRead(() => getContentType(part));
      if (type) for (const inner of getParts(part as object, type)) parts.add(inner);
      else if (Object(part) === part) {
        const description = `${describeObject(part as object)} ${part === arg ? 'as' : 'in'} argument ${index + 1}`;
        messages.add(
          `Compared by identity: ${description}. An equal one misses, and a change inside it goes unseen. Pass plain data, or write a key function.`,
        );
      }
    }
  });
  return Array.from(messages, (message) => ({ topic: 'identity', message }));
}

function getParts(object: object, type: string): unknown[] {
  const members = type === 'Map' || type === 'Set' ? [...(object as Set<unknown>)] : [];
  return [...members, ...getContentKeys(object, type).map((name) => getOwnValue(object, name))];
}

function describeObject(object: object): string {
  if (typeof object === 'function') return 'a function';
  if (isProxy(object)) return 'a Proxy';
  const name = tryRead(() => getShape(object).name);
  return name ? `an instance of ${truncateText(name, 40)}` : 'an object with a prototype of its own';
}

function tryRead<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
