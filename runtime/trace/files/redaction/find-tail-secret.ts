import { looksRandom } from './credential-names.js';
import type { SecretSpan } from './credential-patterns.js';

const CREDENTIAL_NAMES = [
  'password',
  'passwd',
  'secret',
  'token',
  'apikey',
  'authorization',
  'cookie',
  'signature',
];
/** The end of a name and its separator. A `=` with no value after it is base64 padding. */
const PARTIAL_NAME = /^([\w-]*)(?:=(?![=&"]|$)|\\*": ?)/;

/**
 * A long string is previewed as `"head"…"tail"`, so the tail starts in the middle of a name or a value. Returns
 * the range of `tail` that may be a credential whose name was cut out.
 *
 * @param openSecret A credential that runs to the end of `head`.
 */
export function findTailSecret(
  head: string,
  tail: string,
  openSecret: SecretSpan | undefined,
): SecretSpan | undefined {
  const findSpan = (pattern: RegExp): SecretSpan | undefined => {
    const [start, end] = pattern.exec(tail)?.indices?.[1] ?? [0, 0];
    return start < end ? { start, end, isLocal: true } : undefined;
  };
  if (openSecret)
    return findSpan(head[openSecret.start - 1] === '=' ? /^([^&"\n]*)/d : /^((?:[^"\\\n]|\\.)*)/d);

  const userInfo = findSpan(/^\/?([^\s"/?&]*)@[\w.-]*(?:[:/?"]|$)/d);
  if (userInfo) return userInfo;

  const partialName = PARTIAL_NAME.exec(tail)?.[1].toLowerCase().replace(/[_-]/g, '');
  if (partialName !== undefined) {
    const mayBeCredential = CREDENTIAL_NAMES.some((name) => name.endsWith(partialName));
    return mayBeCredential ? findSpan(/^[\w-]*(?:=|\\*": ?\\*"?)([^&"]*)/d) : undefined;
  }
  // The tail starts in a value whose name is unknown.
  if (/":/.test(head + tail)) return findSpan(/^(?::? ?\\*"(?![,}\]]))?([^"]*)/d);
  if (/[=?]/.test(head + tail)) return findSpan(/^([^&"\s?;]*)(?:[&";]|$)/d);
  return looksRandom(tail) && !looksRandom(head) ? findSpan(/^([^/]*)$/d) : undefined;
}
