/** A file, or a function in it, that the transform left unchanged although it may contain a cache. */
export interface SkippedCode {
  file: string;
  /** Absent if the complete file was skipped. */
  line?: number;
  /** A sentence. */
  reason: string;
}

/** What the transform searched for caches. */
export interface ScanReport {
  /** The application's own files. */
  files: string[];
  skipped: SkippedCode[];
}

/** The kinds of cache that the transform does not detect, for the panel's and the command's empty results. */
export const UNSUPPORTED_PATTERNS: string[] = [
  'A table that a bottom-up loop fills: it makes no calls and no lookups that could miss',
  'A memo table that only a helper function reads, or that a generator uses',
  'The React Compiler’s cache, and Vue’s computed',
  'Code that is created by eval or new Function',
];

export const WATCH_HINT =
  'If a function is memoized by hand, add the comment // lru-lens-watch above it to see why it is not instrumented.';

/** The playground and the command watch every recursion, so only a page needs this. */
export const RECURSION_HINT = 'The same comment above a recursive function with no memo shows its calls.';
