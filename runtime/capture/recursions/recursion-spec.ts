import type { CacheMetadata } from '../../protocol/events.js';

/** What the transform knows of a recursive function that has no cache. */
export interface RecursionSpec {
  metadata: Pick<CacheMetadata, 'name' | 'place' | 'parameters' | 'uncached'>;
  /** Its result may depend on its arguments alone, so calls with equal arguments are worth comparing. */
  isComparable?: boolean;
  /** `enter` gets the function's closure or receiver before its arguments. Calls on different ones are never equal. */
  hasOwner?: boolean;
  /** The indexes of the arguments that it passes on as new arrays. They are compared by content. */
  copiedIndexes?: number[];
  isAsync?: boolean;
  /** It calls a method of its own name on another object, which may be another function. */
  isUnconfirmed?: boolean;
  /** An exception from a watched call under it always exits it too. */
  propagatesErrors?: boolean;
  /** Every call is recorded, however many there are. */
  unlimited?: boolean;
}
