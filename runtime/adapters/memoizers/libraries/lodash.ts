import { watchKeyedTable } from '../keyed-table.js';
import { includesAll, type Memoizer } from '../memoizer.js';

export const lodash: Memoizer = {
  id: 'lodash',
  name: 'lodash',
  imports: {
    lodash: ['memoize'],
    'lodash/memoize': ['default'],
    'lodash-es': ['memoize'],
    'lodash-es/memoize': ['default'],
    'lodash.memoize': ['default'],
  },
  testedMajors: { lodash: ['4'], 'lodash-es': ['4'], 'lodash.memoize': ['4'] },
  matches: (source) => source.length < 1000 && includesAll(source, '.Cache', '.cache', '.has(', '.apply('),
  watch: (invocation) =>
    watchKeyedTable(invocation, { resolver: invocation.args[1], getRestArguments: (resolver) => [resolver] }),
};
