import { isObject } from '../cache/is-object.js';
import { NOTICE } from '../protocol/event-codes.js';
import type { Notice } from '../protocol/events.js';
import { serializeContent } from './content-text.js';
import type { AnyFunction, FunctionCache } from './function-cache.js';
import { getOutcome, isPlainPromise } from './promises.js';

function computeFingerprint(value: unknown): string {
  try {
    return serializeContent(value, true);
  } catch {
    return ''; // A revoked Proxy or a detached buffer cannot be read.
  }
}

/** Installs a mutation check on the results of `cache`, and returns its function wrapped in a check of the arguments. */
export function checkMutation(cache: FunctionCache): AnyFunction {
  const results = new WeakMap<object, string>();
  const warned = new Set<string>();
  const reportMutation = (key: unknown, topic: Notice['topic'], message: string): void => {
    cache.report(NOTICE, key, { topic, message });
    if (!warned.has(message)) console.warn(`${cache.metadata.name}: ${message}`);
    warned.add(message);
  };

  cache.onResult = (key, value, served): void => {
    const result = getOutcome(value).value;
    if (!isObject(result)) return;
    const fingerprint = computeFingerprint(result);
    if (served && (results.get(result) ?? fingerprint) !== fingerprint)
      reportMutation(key, 'mutated-result', 'a cached result was mutated by a caller');
    results.set(result, fingerprint);
  };

  return (...args: unknown[]): unknown => {
    const key = cache.createCallKey(args);
    const before = args.map(computeFingerprint);
    const checkArguments = (): void => {
      const changed = args.findIndex((arg, index) => computeFingerprint(arg) !== before[index]) + 1;
      if (changed) reportMutation(key, 'mutated-argument', `argument ${changed} was mutated by the function`);
    };
    const result = cache.fn.apply(cache.self, args);
    if (isPlainPromise(result)) return result.finally(checkArguments);
    checkArguments();
    return result;
  };
}
