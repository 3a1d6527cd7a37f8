import { preserveRegExpStatics } from '../../../protocol/regexp-statics.js';
import { overrideOptions } from '../function-proxy.js';
import { watchKeyedTable } from '../keyed-table.js';
import { includesAll, type Memoizer } from '../memoizer.js';
import { lodash } from './lodash.js';

export const esToolkit: Memoizer = {
  id: 'es-toolkit',
  name: 'es-toolkit',
  imports: {
    'es-toolkit': ['memoize'],
    'es-toolkit/function': ['memoize'],
    'es-toolkit/function/memoize': ['memoize'],
  },
  testedMajors: { 'es-toolkit': ['1'] },
  matches: (source) =>
    source.length < 1000 && includesAll(source, 'getCacheKey', '.cache', '.has(', '.call('),
  watch(invocation) {
    const options = invocation.args[1] as { cache?: unknown; getCacheKey?: unknown } | undefined;
    return watchKeyedTable(invocation, {
      resolver: options?.getCacheKey,
      getRestArguments: (getCacheKey) => [overrideOptions(options, { getCacheKey })],
      arity: 1,
      isShared: options?.cache !== undefined,
    });
  },
};

export const esToolkitCompat: Memoizer = {
  ...lodash,
  id: 'es-toolkit/compat',
  name: 'es-toolkit',
  imports: { 'es-toolkit/compat': ['memoize'], 'es-toolkit/compat/memoize': ['default', 'memoize'] },
  testedMajors: esToolkit.testedMajors,
  matches: (source, memoizer) =>
    lodash.matches(source, memoizer) && preserveRegExpStatics(() => /\|\|\s*Map\b/.test(source)),
};
