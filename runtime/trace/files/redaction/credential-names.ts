// Classifies the name of a field, parameter or header by its last word: `authToken` names a credential,
// and `tokenCount` does not.

/** Which values are masked under a name. Each level includes the ones below it. */
export const Sensitivity = {
  NONE: 0,
  /** Strings that look randomly generated. For names that are usually harmless, such as `tokens`. */
  RANDOM_STRINGS: 1,
  /** All strings. For names under which a number or an object is harmless, such as a parser's `token`. */
  STRINGS: 2,
  /** Strings and numbers, at any depth. */
  ALL: 3,
} as const;

export type Sensitivity = (typeof Sensitivity)[keyof typeof Sensitivity];

const WORD = /[A-Z]+(?![a-z])|[A-Z]?[a-z]+/g;
/** Trailing words that describe a credential's encoding or container, as in `passwordHash` or `tokenCache`. */
const QUALIFIERS =
  /(?: (?:value|str|string|text|plain|raw|header|hash|hex|base|b|pem|confirm|confirmation|cache|store|map))+$/;

// A space is a word boundary. Patterns without a leading one also match run-together names such as `PGPASSWORD`.
const ALL_NAMES =
  /(?:pass ?(?:word|wd|phrase|code)|secret|credential| cred|(?:api|access|secret|private|signing|encryption|master|account|subscription|license|auth|session) ?key|(?:access|refresh|auth|api|bearer|session|csrf|xsrf|security| id) ?token| t?otp| cv[vc])s?$/;
const STRING_NAMES =
  /(?:token|authorization|authentication|cookies?|sess(?:ion)? ?id| o?auth| jwt| bearer| pwd| pw| csrf| xsrf|(?:app|client|consumer|functions) ?key|code verifier|client assertion|(?:^| db| user| smtp| mail| admin| redis| mysql| ftp| proxy) pass)$/;
const RANDOM_STRING_NAMES = / (?:tokens|sessions?|sid|sig|signature|hmac|ticket)$/;
/** In a query or a cookie these carry credentials. As fields they are common in ordinary data. */
const STRING_PARAMETERS = / (?:session|sid|sig|signature|pin)$/;
const RANDOM_STRING_PARAMETERS = /^ (?:key|code)$/;
/** A parser's error message. */
const HARMLESS_NAMES = / (?:unexpected|expected) token$/;

const MAX_NAME_LENGTH = 80;

/** @param isQueryParameter The name is followed by `=`, as in a query, a form body or a cookie. */
export function classifyName(name: string, isQueryParameter = false): Sensitivity {
  const words = name.slice(-MAX_NAME_LENGTH).match(WORD);
  if (words === null) return Sensitivity.NONE;
  const phrase = ` ${words.join(' ').toLowerCase()}`.replace(QUALIFIERS, '');
  if (HARMLESS_NAMES.test(phrase)) return Sensitivity.NONE;
  if (ALL_NAMES.test(phrase)) return Sensitivity.ALL;
  if (STRING_NAMES.test(phrase) || (isQueryParameter && STRING_PARAMETERS.test(phrase)))
    return Sensitivity.STRINGS;
  if (RANDOM_STRING_NAMES.test(phrase) || (isQueryParameter && RANDOM_STRING_PARAMETERS.test(phrase)))
    return Sensitivity.RANDOM_STRINGS;
  return Sensitivity.NONE;
}

export function maxSensitivity(...levels: Sensitivity[]): Sensitivity {
  return Math.max(Sensitivity.NONE, ...levels) as Sensitivity;
}

export function minSensitivity(a: Sensitivity, b: Sensitivity): Sensitivity {
  return Math.min(a, b) as Sensitivity;
}

/** The sensitivity of an object's fields. `token: {type: "number"}` is a parser's, so it stays readable. */
export function getFieldSensitivity(object: Sensitivity): Sensitivity {
  return object === Sensitivity.STRINGS ? Sensitivity.RANDOM_STRINGS : object;
}

/** The values of fetch's `credentials` option. */
const HARMLESS_VALUES = new Set(['', 'include', 'omit', 'same-origin']);

export function looksRandom(text: string): boolean {
  return /^[\w+/=.~%:-]{12,}$/.test(text) && /\d/.test(text) && /[a-z]/i.test(text);
}

/** Whether a string is masked under a name of this sensitivity. */
export function isSecretString(text: string, sensitivity: Sensitivity): boolean {
  if (sensitivity === Sensitivity.NONE || HARMLESS_VALUES.has(text)) return false;
  if (sensitivity === Sensitivity.RANDOM_STRINGS) return looksRandom(text);
  return sensitivity === Sensitivity.ALL || (text.length > 1 && /[\p{L}\p{N}]/u.test(text));
}
