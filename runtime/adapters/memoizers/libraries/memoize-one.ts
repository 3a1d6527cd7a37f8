import { includesAll, type Memoizer } from '../memoizer.js';
import { watchCalls } from '../watch-calls.js';

export const memoizeOne: Memoizer = {
  id: 'memoize-one',
  name: 'memoize-one',
  imports: { 'memoize-one': ['default', 'memoizeOne'] },
  testedMajors: { 'memoize-one': ['6', '7'] },
  // Throttles have the same three variables, and a timer.
  matches: (source) =>
    includesAll(source, 'lastThis', 'lastArgs', 'lastResult', '.clear') && !source.includes('Time'),
  watch: (invocation) =>
    watchCalls(invocation, { maxSize: 1, clearMethod: 'clear', hasFixedProperties: true }),
};
