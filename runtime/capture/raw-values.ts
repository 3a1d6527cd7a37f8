import { CallKey } from '../cache/call-key.js';
import type { CacheMetadata, Preview } from '../protocol/events.js';
import type { KeyId } from '../protocol/key-id.js';
import { describeRaw, isRaw } from '../protocol/wire-format.js';
import { describeKey } from './values/describe-key.js';
import { previewValue } from './values/preview.js';

/** Returns the preview of `value` exactly as it appears in the event stream. */
export function toPreview(value: unknown): Preview {
  return isRaw(value) ? describeRaw(value) : previewValue(value);
}

/** Returns the stable id of `key` in the event stream. */
export function toKeyId(key: unknown, metadata: CacheMetadata): KeyId {
  if (isRaw(key)) return describeRaw(key === 0 ? 0 : key);
  return describeKey(key, metadata);
}

/**
 * Whether `key` is an identity key of two or three raw arguments, which the buffer can hold without retaining objects.
 */
export function isRawCall(key: unknown): key is CallKey {
  if (!CallKey.is(key) || key.custom !== undefined) return false;
  const { parts } = key;
  const hasFew = parts.length === 2 || (parts.length === 3 && isRaw(parts[2]));
  return hasFew && isRaw(parts[0]) && isRaw(parts[1]);
}
