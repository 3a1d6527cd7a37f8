import { callStack } from '../cache/probe.js';
import { FROM_COMPUTATION, KIND_BITS, ORIGIN_BITS, PUT, RETURN } from '../protocol/event-codes.js';
import type { CacheMetadata } from '../protocol/events.js';
import { previewValue } from './values/preview.js';

/** Previews the values of one cache's events. A call's result is in its PUT and its RETURN, and is read once. */
export class ValuePreviewer {
  /** Only `memoize` guarantees that a computation's RETURN immediately follows its PUT. */
  readonly #isBuiltInMemoizer: boolean;
  #lastResult: unknown;
  #lastPreview = '';

  constructor(metadata: CacheMetadata) {
    this.#isBuiltInMemoizer = metadata.library === undefined;
  }

  getPreview(code: number, value: unknown): string {
    const kind = code & KIND_BITS;
    const isCached = kind === RETURN && value === this.#lastResult && value !== undefined;
    if (!isCached) this.#lastPreview = previewValue(value);
    const isResult = kind === PUT && (code & ORIGIN_BITS) === FROM_COMPUTATION && callStack.depth > 0;
    this.#lastResult = isResult && this.#isBuiltInMemoizer ? value : undefined;
    return this.#lastPreview;
  }
}
