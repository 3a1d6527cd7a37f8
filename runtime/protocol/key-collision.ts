import { getKeyIdentity, type KeyId, type KeyPart } from './key-id.js';

/** How a key that includes several values fails to distinguish them: no separator, or one that a value contains. */
export type JoinFault = 'joined' | 'separator';

const MAX_SEPARATOR_LENGTH = 8;

function getText({ label }: KeyPart): string {
  return label.startsWith('"') && label.endsWith('"') ? label.slice(1, -1) : label;
}

/** Returns the separator with which `a` and `b` join to the same part of `keyText`. */
function findSeparator(keyText: string, a: string[], b: string[]): string | undefined {
  const [shorter, longer] = a[0].length < b[0].length ? [a[0], b[0]] : [b[0], a[0]];
  for (let length = 0; length <= MAX_SEPARATOR_LENGTH; length++) {
    const separator = longer.slice(shorter.length, shorter.length + length);
    const joined = a.join(separator);
    if (joined === b.join(separator) && keyText.includes(joined)) return separator;
  }
  return undefined;
}

/** Tests whether two different lists of values, `a` and `b`, were both joined into `key`. */
export function findJoinFault(key: KeyId, a: KeyPart[], b: KeyPart[]): JoinFault | undefined {
  if (Math.min(a.length, b.length) === 0 || Math.max(a.length, b.length) < 2) return undefined;
  const keyText = String(getKeyIdentity(key));
  const [textsA, textsB] = [a.map(getText), b.map(getText)];
  const separator =
    findSeparator(keyText, textsA, textsB) ??
    findSeparator(keyText, textsA.toReversed(), textsB.toReversed());
  if (separator === undefined) return undefined;
  return separator === '' ? 'joined' : 'separator';
}

export const JOIN_FAULT_CAUSES: Record<JoinFault, string> = {
  joined: 'The key concatenates them without a separator.',
  separator: 'The key joins them with a separator that one of them contains.',
};
