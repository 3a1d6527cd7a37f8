/**
 * A key's id, which carries its own label. Neither side needs a table of keys, so an evicted key costs
 * nothing once its events are gone.
 *
 * - A number: a finite number that is the whole key, or a call's only argument.
 * - Text: one part for each argument, joined by PART_SEPARATOR. A part is a label and, where the label alone
 *   could match two keys (an object, a symbol, a truncated string), TAG_SEPARATOR and a tag.
 * - Where arguments that differ can share an entry (custom and structural keys), IDENTITY_SEPARATOR, the
 *   entry's identity and IDENTITY_SEPARATOR come first.
 * - An object keeps its first label in the id. If it has been mutated since, LABEL_SEPARATOR, the current labels
 *   joined by PART_SEPARATOR, and LABEL_SEPARATOR precede the id. They are for display only.
 *
 * Labels and tags hold no control characters. An object's tag is `<serial>` or `<serial>~<digest>`: the
 * serial distinguishes objects, and the digest, present when all its content could be read, identifies equal ones.
 */
export type KeyId = number | string;

const LABEL_SEPARATOR = '\x1c';
export const IDENTITY_SEPARATOR = '\x1d';
export const TAG_SEPARATOR = '\x1e';
export const PART_SEPARATOR = '\x1f';

export interface KeyPart {
  label: string;
  tag: string | undefined;
}

/** Prefixes `id` with the current labels of its parts, joined by PART_SEPARATOR. */
export function addCurrentLabels(id: KeyId, labels: string | undefined): KeyId {
  return labels === undefined ? id : LABEL_SEPARATOR + labels + LABEL_SEPARATOR + id;
}

export function getCurrentLabels(id: KeyId): string | undefined {
  return typeof id === 'string' && id[0] === LABEL_SEPARATOR
    ? id.slice(1, id.lastIndexOf(LABEL_SEPARATOR))
    : undefined;
}

/** Returns `id` without current labels. This is the same for the key's entire lifetime. */
export function getStableId(id: KeyId): KeyId {
  return typeof id === 'string' && id[0] === LABEL_SEPARATOR
    ? id.slice(id.lastIndexOf(LABEL_SEPARATOR) + 1)
    : id;
}

/** Two ids name the same entry exactly when their identities are equal. Index by this, never by the id. */
export function getKeyIdentity(labelledId: KeyId): KeyId {
  const id = getStableId(labelledId);
  if (typeof id === 'number' || id.charCodeAt(0) !== 0x1d) return id;
  return id.slice(0, id.indexOf(IDENTITY_SEPARATOR, 1) + 1);
}

/** One part for each argument of a call; a single part for a plain key. An object has its first label. */
export function getKeyParts(labelledId: KeyId): KeyPart[] {
  const id = getStableId(labelledId);
  if (typeof id === 'number') return [{ label: String(id), tag: undefined }];
  const text = id.slice(id.lastIndexOf(IDENTITY_SEPARATOR) + 1);
  if (text === '') return [];
  return text.split(PART_SEPARATOR).map((part): KeyPart => {
    const [label, tag] = part.split(TAG_SEPARATOR);
    return { label, tag };
  });
}

/** Returns the label to display for each part. */
export function getPartLabels(id: KeyId): string[] {
  return getKeyParts(getCurrentLabels(id) ?? id).map((part) => part.label);
}

function isOwnLabel(id: KeyId): boolean {
  return (
    typeof id === 'number' ||
    !(id[0] === IDENTITY_SEPARATOR || id.includes(TAG_SEPARATOR) || id.includes(PART_SEPARATOR))
  );
}

/** Formats the key as source code: `fib(12)` for a function, `"a"` for a cache, `Row #3` for a React instance. */
export function formatKeyLabel(
  cache: { name: string; kind: 'cache' | 'function'; react?: object | undefined },
  id: KeyId,
): string {
  const text = isOwnLabel(id) ? String(id) : getPartLabels(id).join(', ');
  if (cache.react) return `${cache.name} #${text}`;
  return cache.kind === 'function' ? `${cache.name}(${text})` : text;
}
