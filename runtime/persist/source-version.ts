import { isNativeSource } from '../memoize/content-type.js';
import { removeInsertions } from '../protocol/insertion-markers.js';
import { digestText } from '../protocol/text-digest.js';

type Callable = (...args: never[]) => unknown;

/**
 * Returns the default `version` of a memoized function: a digest of the source of `functions`. Stored record ids
 * depend on it, so it must never change. Returns undefined if the source of one of them is unavailable.
 */
export function computeSourceVersion(functions: Callable[]): string | undefined {
  const sources = functions.map(readSource);
  return sources.includes(undefined) ? undefined : `source:${digestText(JSON.stringify(sources))}`;
}

function readSource(fn: Callable): string | undefined {
  const source = Function.prototype.toString.call(fn);
  // The text of a built-in function includes its name. All bound functions and proxies have the same text.
  const isBound = `${fn.name}`.startsWith('bound ');
  if (isNativeSource(source) && (isBound || !source.startsWith(`function ${fn.name}(`) || !fn.name))
    return undefined;
  // Git may check out a file with either line ending, and type stripping leaves spaces where a type was.
  return removeInsertions(source).replaceAll('\r\n', '\n').trimEnd();
}
