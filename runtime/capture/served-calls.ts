import { CallerLog } from '../adapters/recording/caller-log.js';
import type { Target } from '../cache/probe.js';
import { FunctionTarget } from '../memoize/function-target.js';
import { getKeyArguments, hasSameParts } from '../memoize/keys.js';

/** For each `memoize` with a key function: by stored key, the hits whose arguments differ from that key's. */
export const servedCalls: WeakMap<Target, CallerLog> = new WeakMap();

export function recordServedCall(target: Target | undefined, key: unknown): void {
  if (!(target instanceof FunctionTarget)) return;
  const storedKey = target.findEntry(key)?.key as object | undefined;
  const args = getKeyArguments(key);
  if (!storedKey || hasSameParts(getKeyArguments(storedKey), args)) return;
  if (!servedCalls.has(target)) servedCalls.set(target, new CallerLog());
  servedCalls.get(target)?.add(storedKey, target.fn, undefined, args);
}
