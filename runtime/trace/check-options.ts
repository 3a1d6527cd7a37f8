/** Rejects options that would be ignored: a misspelt `anonymize` would export the data that it should omit. */
export function checkOptionNames(options: unknown, names: readonly string[]): void {
  const tag = Object.prototype.toString.call(options).slice(8, -1);
  // An LruCache is iterable, and may have been meant as a second cache to record.
  if (tag !== 'Object' || Symbol.iterator in (options as object)) {
    const got = tag === 'Object' ? 'an iterable' : tag;
    throw new TypeError(`options must be an object such as { ${names[0]} }; got ${got}`);
  }
  const unknown = Object.keys(options as object).find((name) => !names.includes(name));
  if (unknown === undefined) return;
  const known = names.length === 1 ? 'The only option is' : 'The options are';
  throw new TypeError(`Unknown option "${unknown}". ${known} ${names.join(', ')}`);
}
