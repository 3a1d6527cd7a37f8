// A Proxy is previewed by its serial number, as in `Proxy#12 {…}`, and that number is local to one run.

import type { Preview } from '../../protocol/events.js';
import { createPlaceholder, hasPlaceholder, matchesMaskedText } from '../../protocol/masked-text.js';

const UNREAD_OBJECT = /(?:ƒ )?(?:Proxy|Object)#\d+(?: \{…\}| \[…\]| \(revoked\)|\(\))/g;
const OMISSION = /…|ƒ |\b(?:Array|Map|Set)\(\d+\)(?! ?[[{])/;

/** The result of a call whose error was not observed. It matches any other throw. */
export const UNKNOWN_THROW = 'threw an unknown error';

export function removeSerials(label: string): string {
  return label.replace(UNREAD_OBJECT, '…');
}

/** Whether previews from two runs can be of equal values. An unread object, like a masked credential, matches anything. */
export function matchesPreview(a: Preview | undefined, b: Preview | undefined): boolean {
  if (a === UNKNOWN_THROW || b === UNKNOWN_THROW)
    return [a, b].every((preview) => `${preview}`.startsWith('threw '));
  const [first, second] = [a, b].map((preview) =>
    typeof preview === 'string' ? preview.replace(UNREAD_OBJECT, createPlaceholder(0)) : preview,
  );
  return matchesMaskedText(first, second);
}

/** Whether unequal values may have the preview `value`. */
export function isPartialPreview(value: Preview): boolean {
  return (
    typeof value === 'string' && (value === UNKNOWN_THROW || hasPlaceholder(value) || OMISSION.test(value))
  );
}
