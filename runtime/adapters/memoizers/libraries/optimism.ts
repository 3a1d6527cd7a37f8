import { includesAll, type Memoizer } from '../memoizer.js';
import { watchCalls } from '../watch-calls.js';

export const optimism: Memoizer = {
  id: 'optimism',
  name: 'optimism',
  imports: { optimism: ['wrap'] },
  testedMajors: { optimism: ['0.18'] },
  matches: (source) => includesAll(source, 'makeCacheKey', '.recompute(', '.dirty'),
  watch: (invocation) => watchCalls(invocation, { keepsErrors: true }),
};
