import type { Target, TargetEntry } from '../../cache/probe.js';
import type { CacheInfo, CacheMetadata } from '../../protocol/events.js';
import { EventSink } from './event-sink.js';

/** The smallest `Target`: metadata, hits and misses, with no entries. */
export class CountedCache extends EventSink implements Target {
  override counted = true;

  constructor(readonly metadata: CacheMetadata) {
    super();
  }

  info(): CacheInfo {
    return { hits: this.hits, misses: this.misses, evictions: 0, size: 0, maxSize: Infinity };
  }

  list(): TargetEntry[] {
    this.republish();
    return [];
  }
}
