import { preserveRegExpStatics } from '../../../protocol/regexp-statics.js';
import type { Memoizer } from '../memoizer.js';
import { watchCalls } from '../watch-calls.js';

function matches(source: string): boolean {
  return preserveRegExpStatics(() =>
    /^[\w$()]*\{var[\w$]+=Object\.create\(null\);returnfunction\([\w$]+\)\{[^{}]*(undefined|void0)[^{}]*\};?\}$/.test(
      source.replace(/\s/g, ''),
    ),
  );
}

export const emotionMemoize: Memoizer = {
  id: '@emotion/memoize',
  name: '@emotion/memoize',
  imports: { '@emotion/memoize': ['default'] },
  testedMajors: { '@emotion/memoize': ['0.9'] },
  matches,
  watch: (invocation) => watchCalls(invocation, { arity: 1, hasFixedProperties: true }),
};
