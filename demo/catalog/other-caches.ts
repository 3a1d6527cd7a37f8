import type { ExampleGroup } from './example.js';

export const OTHER_CACHES: ExampleGroup = {
  title: 'Caches you have',
  examples: [
    {
      id: 'map',
      title: 'A plain Map',
      summary: 'The commonest cache of all is a `Map` beside a recursive function.',
      hint: 'Entries keeps the Map’s own order, so a hit moves nothing. `has` and then `get` count as one access.',
      calls: ['countSteps(54)'],
    },
    {
      id: 'node-script',
      title: 'A Node script',
      summary:
        'A knapsack solver as it would be submitted to a contest. It reads the text under Input as its standard input.',
      hint: 'Key map draws the cells of `memo` that the recursion needed.',
      view: 'key-map',
      input: '6 15\n6 5\n5 6\n6 4\n6 6\n3 5\n7 2\n',
    },
    {
      id: 'lru-cache',
      title: 'lru-cache',
      summary: 'An existing `lru-cache` needs no changes. This one is bounded by the length of its pages.',
      hint: 'Render the large page: Events shows one put evicting several entries. Values can be edited here too.',
      calls: ["renderPage('/report', 600).length"],
    },
    {
      id: 'lodash',
      title: 'lodash memoize',
      summary: 'lodash’s `memoize` is followed through its `cache`, also after that is cleared or replaced.',
      hint: 'Each title has its own hit count.',
      calls: ["toSlug('Hello, World')", 'toSlug.cache.clear()'],
    },
    {
      id: 'micro-memoize',
      title: 'micro-memoize',
      summary: 'This `micro-memoize` function keeps its last four results.',
      hint: 'Keys read as calls, with all their arguments. A fifth pair of numbers evicts the oldest.',
      calls: ['power(10, 30)'],
    },
  ],
};

export const EDGE_CASES: ExampleGroup = {
  title: 'Edge cases',
  examples: [
    {
      id: 'deep',
      title: 'Very deep recursion',
      summary:
        'A recursion overflows the stack after a few thousand levels. With `stackSafe` the same function goes to any depth.',
      hint: 'Calls has each call once, down to the deepest. Set `stackSafe` to false to see the overflow.',
      view: 'calls',
    },
    {
      id: 'awkward-values',
      title: 'Awkward values',
      summary:
        'Keys and values that break other inspectors. Looking at them must neither fail nor disturb the program.',
      hint: 'Select entries and open their values level by level. Open the getter’s too, then check that it never ran.',
      calls: ['getterRunCount'],
    },
  ],
};
