import type { CacheMetadata } from '../../protocol/events.js';
import {
  getCurrentLabels,
  getKeyIdentity,
  getKeyParts,
  getStableId,
  IDENTITY_SEPARATOR,
  type KeyId,
} from '../../protocol/key-id.js';
import { hasPlaceholder } from '../../protocol/masked-text.js';
import { removeSerials } from './unread-objects.js';

const COMPLETE_PRIMITIVE = /^(?:-?\d[^…]*|"[^…]*"|true|false|null|undefined)$/;

export interface StableKey {
  id: string;
  /** False if the key contains a partially read object or a masked credential, so unequal keys may share `id`. */
  isExact: boolean;
}

/** Returns an id that is stable across runs: an object is identified by its content, not its serial number. */
export function toStableKey(key: KeyId): StableKey {
  const identity = getKeyIdentity(key);
  if (typeof identity === 'number') return { id: String(identity), isExact: true };
  let isExact = !hasPlaceholder(identity);
  const parts = getKeyParts(identity.replaceAll(IDENTITY_SEPARATOR, '')).map(({ label, tag }) => {
    // A string's tag is a digest already.
    if (tag === undefined || label[0] === '"') return label + (tag ?? '');
    const [, digest] = tag.split('~');
    isExact &&= digest !== undefined;
    return removeSerials(label) + (digest ?? '');
  });
  return { id: parts.join('\n'), isExact };
}

/** As `toStableKey`, for the arguments in `args`, whatever key they were reduced to. */
export function toStableArguments(args: KeyId, { keyMode }: CacheMetadata): StableKey {
  if (typeof args === 'number') return toStableKey(args);
  const stable = toStableKey(getStableId(args).toString().split(IDENTITY_SEPARATOR).at(-1) as string);
  // The parts of a structural key have no digests, and an object that was mutated keeps its first digest.
  const isComplete =
    keyMode === 'structural'
      ? getKeyParts(args).every(({ label }) => COMPLETE_PRIMITIVE.test(label))
      : getCurrentLabels(args) === undefined;
  return { id: stable.id, isExact: stable.isExact && isComplete };
}
