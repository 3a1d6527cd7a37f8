// Every successful match overwrites the realm's legacy RegExp statics (`RegExp.$1`, `lastMatch`, `input` and the
// rest), which the application may be about to read. Code that runs in the application's realm therefore uses string
// methods on hot paths, and wraps any other use of a regular expression in `preserveRegExpStatics`.

const CAPTURE_NAMES = ['$1', '$2', '$3', '$4', '$5', '$6', '$7', '$8', '$9', 'lastParen'] as const;
const STATIC_NAMES = ['input', 'leftContext', 'lastMatch', 'rightContext', ...CAPTURE_NAMES] as const;

/**
 * Calls `callback`, then restores the legacy RegExp statics. Restoring costs microseconds, and more if the
 * application's last match was in a long string. `callback` must be synchronous and must not call application code,
 * whose own matches would be undone.
 */
export function preserveRegExpStatics<T>(callback: () => T): T {
  const before = readStatics();
  try {
    return callback();
  } finally {
    if (readStatics().some((value, index) => value !== before[index])) restoreStatics(before);
  }
}

/** In Firefox, `lastMatch` is undefined until the first match. */
function readStatics(): string[] {
  return STATIC_NAMES.map((name) => RegExp[name] ?? '');
}

/** Only `input` has a setter, so the others are restored by a match that has the same range and captures. */
function restoreStatics([input, leftContext, lastMatch, rightContext, ...captures]: string[]): void {
  const subject = leftContext + lastMatch + rightContext;
  const start = leftContext.length;
  const groups = captures.map((capture) => {
    const group = `([^]{${capture.length}})`;
    const index = subject.indexOf(capture, start);
    // Only a capture in a lookbehind starts before the match.
    return index >= 0
      ? `(?=[^]{${index - start}}${group})`
      : `(?<=(?=${group})[^]{${start - subject.lastIndexOf(capture, start)}})`;
  });
  const pattern = new RegExp(`${groups.join('')}[^]{${lastMatch.length}}`, 'y');
  pattern.lastIndex = start;
  try {
    pattern.test(subject);
  } catch {
    // A match of millions of characters overflows the engine's backtracking stack.
  }
  Reflect.set(RegExp, 'input', input);
}
