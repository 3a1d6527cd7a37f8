import type { CacheDescriptor, CacheEvent, SnapshotEntry } from '../../../protocol/events.js';
import type { KeyId } from '../../../protocol/key-id.js';

export interface SerializeOptions {
  /** Omits values, notices and URLs, and replaces the keys with `k1`, `k2` and so on. The default is false. */
  anonymize?: boolean | undefined;
  /** Replaces passwords, tokens and URL user info with `«masked-1»`, `«masked-2»` and so on. The default is true. */
  maskCredentials?: boolean | undefined;
}

/** Removes application data from the parts of a trace, as an export writes them in order. */
export interface Redactor {
  redactCache(meta: CacheDescriptor): CacheDescriptor;
  redactKey(cacheId: number, key: KeyId): KeyId;
  redactEntry(cacheId: number, entry: SnapshotEntry): SnapshotEntry;
  /** Reassigns the fields of `event`. A snapshot's entries go through `redactEntry`, and a defect's keys through `redactKey`. */
  redactEvent(event: CacheEvent): void;
}

/** One sentence that tells the user what an export with these options contains. */
export function describeRedaction({ anonymize, maskCredentials }: SerializeOptions): string {
  if (anonymize) return 'Values, URLs and notices are omitted, and keys are replaced with numbers.';
  return maskCredentials === false
    ? 'Nothing is masked: keys and values may contain credentials.'
    : 'Credentials are masked: URL user info, Bearer values, and parameters and fields with names such as password, token or apiKey. All other keys and values are included.';
}
