// Credentials that are recognized by their format, whatever name they are under.

/** A range of a text that holds a credential. `end` is exclusive. */
export interface SecretSpan {
  start: number;
  end: number;
  /** The range is likely to be ordinary text where it occurs elsewhere, so it is masked only here. */
  isLocal?: boolean;
}

/** The capture groups `secret` and `local` are masked. */
const PATTERNS = [
  // URL user info. The second form has an unescaped `/`, `?` or `#` in its password, and the third is truncated.
  /\/\/(?:(?<local>[^\s"/?#:]*):)?(?<secret>[^\s"/?#]+)@/dg,
  /:\/\/(?<local>[^\s"/?#:@[]*):(?!\d+[/?#])(?<secret>[^\s"/?#@]*[/?#][^\s"@]{0,100})@/dg,
  /:\/\/(?<local>[^\s"/?#:@[]*):(?!\d{1,5}"?…)(?<secret>[^\s"/?#@…]+)"?…/dg,
  // Authorization schemes, but not the English words.
  /\b(?:Bearer|BEARER|bearer(?! [a-z]{1,7}\b))(?: +|\+)(?!tokens?\b(?![-.]))(?<secret>[\w+/=.~|:%-]+)/dg,
  /\bBasic (?![A-Z]?[a-z]+\b(?!=))(?<secret>[A-Za-z\d+/]{8,}=*)/dg,
  // JSON Web Tokens, API keys with a vendor's prefix, and private keys.
  /(?<![\w-])(?<secret>eyJ(?:(?:hbGci|0eXAi|raWQi)[\w.-]*|[\w-]+\.eyJ[\w.-]*))/dg,
  /(?<![\w-])(?<secret>(?:gh[pousr]_|github_pat_|glpat-|[sr]k_(?:live|test)_|whsec_|xox[abeprs]-|AIza|sk-(?:proj|ant)-)[\w-]{8,}|(?:sk-|npm_)[A-Za-z\d]{20,}|A[KS]IA[A-Z\d]{16})/dg,
  /-----BEGIN [A-Z ]{0,20}PRIVATE KEY-----(?<secret>[^"-]+)/dg,
];

const PATTERN_PREFIX =
  /@|:\/\/[^/]*…|[Bb]earer|BEARER|Basic |eyJ|gh[pousr]_|_pat_|glpat|k_[lt]|whsec|xox|AIza|sk-|npm_|A[KS]IA|-----/;

export function findPatternSpans(text: string): SecretSpan[] {
  const spans: SecretSpan[] = [];
  if (!PATTERN_PREFIX.test(text)) return spans;
  for (const pattern of PATTERNS) {
    for (const { indices } of text.matchAll(pattern)) {
      const { secret, local } = indices?.groups ?? {};
      if (secret) spans.push({ start: secret[0], end: secret[1] });
      if (local && local[0] < local[1]) spans.push({ start: local[0], end: local[1], isLocal: true });
    }
  }
  return spans;
}
