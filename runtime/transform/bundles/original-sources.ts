import type { SourceMapSegment } from '@jridgewell/trace-mapping';
import type { SourceLocation } from '../../protocol/index.js';
import type { ServedSourceMap } from './source-maps.js';
import { findDependency, getUrlPath } from './url-path.js';

export interface OriginalFile {
  path: string;
  /** The name of its package. Absent for the application's own files. */
  dependency?: string;
}

const LEADING_IDENTIFIER = /^[\p{ID_Start}$_][\p{ID_Continue}$]*/u;
const DECLARATION_KEYWORD = /^(?:const|let|var|function|class|export|async|return|import)$/;
const TRAILING_DECLARATION = /\b(?:const|let|var)\s+([\w$]+)\s*(?::[^=;]+)?=\s*$/;
const MAX_DECLARATION_LENGTH = 200;

/** Looks up offsets of a bundle in its source map. */
export class OriginalSources {
  readonly files: OriginalFile[];
  readonly #map: ServedSourceMap;
  readonly #lineStarts: number[];
  /** All segments in order, and the offset in the bundle at which each starts. */
  readonly #segments: SourceMapSegment[] = [];
  readonly #offsets: number[] = [];
  readonly #linesBySource = new Map<number, string[]>();

  constructor(map: ServedSourceMap, code: string) {
    this.#map = map;
    this.files = map.sources.map((url) => {
      const path = getUrlPath(url ?? '');
      return { path, dependency: findDependency(path) };
    });
    this.#lineStarts = [0, ...Array.from(code.matchAll(/\n/g), ({ index }) => index + 1)];
    for (const [line, lineStart] of this.#lineStarts.entries()) {
      for (const segment of map.mappings[line] ?? []) {
        this.#segments.push(segment);
        this.#offsets.push(lineStart + segment[0]);
      }
    }
  }

  /** Returns `location` itself if its line of the bundle is not mapped. */
  toOriginalLocation(location: SourceLocation): SourceLocation {
    const lineStart = this.#lineStarts[location.line - 1];
    const index = this.#findIndex(lineStart + location.column - 1);
    const segment = this.#offsets[index] >= lineStart ? this.#segments[index] : undefined;
    if (!segment || segment.length === 1 || !this.files[segment[1]]) return location;
    return { file: this.files[segment[1]].path, line: segment[2] + 1, column: segment[3] + 1 };
  }

  findFile(offset: number): OriginalFile | undefined {
    return this.files[this.#segments[this.#findIndex(offset)]?.[1] ?? -1];
  }

  /** Returns the name that the map lists for the token that starts at `offset`. */
  findListedName(offset: number): string | undefined {
    return this.#map.names[this.#findExactSegment(offset)?.[4] ?? -1];
  }

  /** As `findListedName`, but it also reads the original text, since some tools list no names, or wrong ones. */
  findName(offset: number): string | undefined {
    const listedName = this.findListedName(offset);
    const [before, after] = this.#splitOriginalLine(offset);
    const line = before + after;
    if (listedName !== undefined && (line === '' || line.includes(listedName))) return listedName;
    const name = LEADING_IDENTIFIER.exec(after)?.[0];
    // A map with one segment for each statement points at its keyword.
    return name && !DECLARATION_KEYWORD.test(name) ? name : listedName;
  }

  /** Returns the variable whose initializer, in the original text, starts at `offset`. */
  findInitializedName(offset: number): string | undefined {
    return TRAILING_DECLARATION.exec(this.#splitOriginalLine(offset)[0].slice(-MAX_DECLARATION_LENGTH))?.[1];
  }

  /** Whether a span has mapped code, all of which comes from files that satisfy `predicate`. */
  isEntirelyFrom(
    { start, end }: { start: number; end: number },
    predicate: (file: OriginalFile) => boolean,
  ): boolean {
    let isMapped = false;
    for (let index = this.#findIndex(start - 1) + 1; this.#offsets[index] < end; index++) {
      const file = this.files[this.#segments[index][1] ?? -1];
      if (file && !predicate(file)) return false;
      isMapped ||= file !== undefined;
    }
    return isMapped;
  }

  /** Returns the original line's text before and from the token at `offset`. Both are empty if it is unknown. */
  #splitOriginalLine(offset: number): [before: string, after: string] {
    const segment = this.#findExactSegment(offset);
    if (!segment || segment.length === 1) return ['', ''];
    const [, source, line, column] = segment;
    const lines = this.#linesBySource.getOrInsertComputed(
      source,
      () => this.#map.sourcesContent?.[source]?.split('\n') ?? [],
    );
    const text = lines[line] ?? '';
    return [text.slice(0, column), text.slice(column)];
  }

  #findExactSegment(offset: number): SourceMapSegment | undefined {
    const index = this.#findIndex(offset);
    return this.#offsets[index] === offset ? this.#segments[index] : undefined;
  }

  /** Returns the index of the last segment that starts at or before `offset`, or -1. */
  #findIndex(offset: number): number {
    let [low, high] = [0, this.#offsets.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.#offsets[middle] <= offset) low = middle + 1;
      else high = middle;
    }
    return low - 1;
  }
}
