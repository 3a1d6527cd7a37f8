import { CallKey } from '../../cache/call-key.js';
import { isObject } from '../../cache/is-object.js';
import { serializeKey } from '../../memoize/keys.js';
import type { CacheMetadata } from '../../protocol/events.js';
import { IDENTITY_SEPARATOR, type KeyId, PART_SEPARATOR, TAG_SEPARATOR } from '../../protocol/key-id.js';
import { digestText } from '../../protocol/text-digest.js';
import { computeContentDigest, getKeyTextDigest, getSerial } from './digest.js';
import { KEY_WIDTH, previewKey } from './preview.js';
import { formatCount } from './text.js';

/** The arguments beyond this count are combined into the last part. */
export const MAX_PARTS = 32;

/** Metadata that identify arguments by identity, regardless of the cache's key mode. */
export const BY_IDENTITY: CacheMetadata = { name: '', kind: 'function', keyMode: 'identity' };

/** An object keeps its first label, because a changed id would no longer match its entry. See key-labeler.ts. */
const partsByObject = new WeakMap<object, string>();

/** Returns the id of `key` in the format of key-id.ts. It is stable for the key's lifetime. */
export function describeKey(key: unknown, metadata: CacheMetadata): KeyId {
  // A Map treats 0 and -0 as one key.
  if (!CallKey.is(key)) return key === 0 ? 0 : describeSingleKey(key);
  key.id ??= describeCall(key, metadata);
  return key.id;
}

function describeSingleKey(value: unknown): KeyId {
  return Number.isFinite(value) && !Object.is(value, -0) ? (value as number) : describePart(value);
}

function describeCall(key: CallKey, { keyMode }: CacheMetadata): KeyId {
  const args = key.args();
  if (keyMode === 'custom') return withIdentity(describePart(key.custom), joinParts(args, describePart));
  if (keyMode === 'structural') {
    return withIdentity(digestText(serializeKey(key)), joinParts(args, previewKey));
  }
  // An adapter sets `custom` to distinguish entries that have identical arguments.
  if (keyMode === 'identity' && key.custom !== undefined) {
    return withIdentity(describePart(key.custom), joinParts(args, describePart));
  }
  return args.length === 1 ? describeSingleKey(args[0]) : joinParts(args, describePart);
}

function withIdentity(identity: string, parts: string): string {
  return IDENTITY_SEPARATOR + identity + IDENTITY_SEPARATOR + parts;
}

function joinParts(args: readonly unknown[], describe: (value: unknown) => string): string {
  const listedCount = args.length > MAX_PARTS ? MAX_PARTS - 1 : args.length;
  let text = '';
  for (let index = 0; index < listedCount; index++)
    text += (index > 0 ? PART_SEPARATOR : '') + describe(args[index]);
  if (listedCount === args.length) return text;
  const rest = args.slice(listedCount).map((arg) => describe(arg));
  return `${text}${PART_SEPARATOR}… ${formatCount(rest.length)} more${TAG_SEPARATOR}${digestText(rest.join(PART_SEPARATOR))}`;
}

/** Returns the label of `value`, with a tag if another value could have the same label. */
export function describePart(value: unknown): string {
  if (isObject(value)) return partsByObject.get(value) ?? describeObject(value);
  const label = previewKey(value);
  const tag = getTag(value, label);
  return tag === undefined ? label : label + TAG_SEPARATOR + tag;
}

/** Returns the label in the id of `object`, or undefined if it has no id yet. */
export function getFirstLabel(object: object): string | undefined {
  const part = partsByObject.get(object);
  return part?.slice(0, part.lastIndexOf(TAG_SEPARATOR));
}

function getTag(primitive: unknown, label: string): string | number | undefined {
  switch (typeof primitive) {
    case 'string':
      return primitive.length > KEY_WIDTH ? getKeyTextDigest(primitive) : undefined;
    case 'bigint':
      return label.includes('…') ? digestText(primitive.toString(32)) : undefined;
    case 'symbol': {
      const registered = Symbol.keyFor(primitive);
      return registered === undefined ? getSerial(primitive) : getKeyTextDigest(registered);
    }
    default:
      return undefined;
  }
}

function describeObject(object: object): string {
  const digest = computeContentDigest(object);
  const part = `${previewKey(object)}${TAG_SEPARATOR}${getSerial(object)}${digest ? `~${digest}` : ''}`;
  partsByObject.set(object, part);
  return part;
}
