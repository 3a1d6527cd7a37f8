import type { ArgumentChange } from '../../protocol/argument-changes.js';
import type { CacheMetadata } from '../../protocol/events.js';

/** `options.filter`; with no name for the parameter, `arguments[0].filter` or `argument 2`. */
export function formatChangePath({ argument, path }: ArgumentChange, parameters: string[] = []): string {
  const name = parameters[argument];
  if (name) return name + path;
  return path === '' ? `argument ${argument + 1}` : `arguments[${argument}]${path}`;
}

/** Names a hook's dependency as it is written, or a component's prop, followed by the path within it. */
export function formatMemoChangePath(
  { argument, path }: ArgumentChange,
  { react, parameters }: CacheMetadata,
): string {
  if (react?.api === 'memo') return path.startsWith('.') ? path.slice(1) : `props${path}`;
  return (parameters?.[argument] ?? `dependencies[${argument}]`) + path;
}

/** Returns the text that follows the path, or undefined for a change that has two values to show. */
export function describeChange({ type, before, after = '', isFunction }: ArgumentChange): string | undefined {
  const noun = /^(\[|\w*Array\()/.test(after) ? 'array' : 'object';
  if (type === 'equal') return `is a new ${noun} with equal content`;
  if (type === 'value')
    return before === undefined ? 'was added:' : after === '' ? 'was removed:' : undefined;
  if (isFunction) return 'is a new function';
  if (/^(ƒ|class) /.test(after)) return 'is a different function';
  if (after.startsWith('Symbol(')) return 'is a different symbol';
  return after.startsWith('"')
    ? 'is a long string that was not compared to its end'
    : `is another ${noun}, whose content could not be compared`;
}
