import {
  getKeyIdentity,
  getKeyParts,
  type KeyId,
  type KeyPart,
  PART_SEPARATOR,
  TAG_SEPARATOR,
} from '../../protocol/key-id.js';

const SERIAL = new RegExp(`${TAG_SEPARATOR}\\d+~`, 'g');
const UNDIGESTED = new RegExp(`${TAG_SEPARATOR}\\d+(${PART_SEPARATOR}|$)`);
const DATA = /^([[{]|(\w*Array|Map|Set)\()/;

/**
 * Returns an id that is equal for keys whose objects have equal content. Returns undefined if `key` has no
 * object of known content, or if its cache does not compare arguments by identity.
 */
export function getContentId(key: KeyId): string | undefined {
  if (typeof key === 'number' || getKeyIdentity(key) !== key) return undefined;
  const content = key.replace(SERIAL, `${TAG_SEPARATOR}~`);
  return content === key ? undefined : content;
}

/**
 * Like `getContentId`, for a key with a function or with data too large to digest, which can only be compared
 * by preview. A sole function argument is excluded: it is the subject of such a cache, not an inline
 * callback.
 */
export function getPreviewId(key: KeyId): string | undefined {
  if (typeof key === 'number' || getKeyIdentity(key) !== key || !UNDIGESTED.test(key)) return undefined;
  // An accessor has the same preview regardless of its value.
  if (key.includes('(getter)')) return undefined;
  const parts = getKeyParts(key);
  const isPreviewOnly = ({ label, tag }: KeyPart): boolean =>
    /^\d+$/.test(tag ?? '') && (DATA.test(label) || (label.startsWith('ƒ') && parts.length > 1));
  if (!parts.some(isPreviewOnly)) return undefined;
  const previews = parts.map(
    (part) => part.label + TAG_SEPARATOR + (isPreviewOnly(part) ? '' : (part.tag ?? '')),
  );
  return previews.join(PART_SEPARATOR).replace(SERIAL, `${TAG_SEPARATOR}~`);
}

/** Returns the 1-based numbers of the arguments in which two keys of equal content have different objects. */
export function findDifferingArguments(a: KeyId, b: KeyId): number[] {
  const others: KeyPart[] = getKeyParts(b);
  return getKeyParts(a).flatMap((part, index) => (part.tag === others[index]?.tag ? [] : [index + 1]));
}
