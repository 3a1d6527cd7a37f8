// `lru-lens run` brackets each text that it inserts with these comments. A store removes them with the inserted text
// before it digests a function's source, so that instrumented and plain runs share their records.

/** The leading space keeps a preceding `/` from starting a line comment. */
export const INSERTION_START = ' /*<lru-lens*/';
export const INSERTION_END = '/*lru-lens>*/';

/** Returns the `source` of a function without its insertions. An arrow function may end inside the last one. */
export function removeInsertions(source: string): string {
  const [prefix, ...parts] = source.split(INSERTION_START);
  return prefix + parts.map((part) => part.split(INSERTION_END)[1] ?? '').join('');
}
