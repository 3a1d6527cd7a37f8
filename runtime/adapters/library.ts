/** What every library's registration declares. The build plugin and the anonymizer derive their lists from it. */
export interface Library {
  /** As the panel shows it. An anonymized trace keeps it. */
  name: string;
  /** By import specifier with no extension, the exports to instrument. `default` is also what `require` returns. */
  imports: Record<string, readonly string[]>;
  /**
   * By package name, the major versions that the tests run: `'4'`, or `'0.9'` below version 1. Any other installed
   * version gets a pass-through counting wrapper, which relies on none of the library's internals.
   */
  testedMajors: Record<string, readonly string[]>;
}

/** The text that the panel shows in place of a feature that a pass-through wrapper lacks. */
export function formatUntestedReason(libraryName: string): string {
  return `LRU Lens has not been tested with this major version of ${libraryName}, so it only counts hits and misses.`;
}

export function getSourceText(fn: object): string {
  return Function.prototype.toString.call(fn);
}
