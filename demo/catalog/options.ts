import type { ExampleGroup } from './example.js';

export const OPTIONS: ExampleGroup = {
  title: 'Real programs',
  examples: [
    {
      id: 'structural',
      title: 'Structural keys',
      summary: "With `key: 'structural'`, arguments compare by content. Every call here passes a new object.",
      hint: 'Both calls reach one entry. Another tag or limit makes a second entry.',
      calls: ["search({ tags: ['theory'], limit: 2 })"],
    },
    {
      id: 'weak',
      title: 'Weak keys',
      summary:
        "With `key: 'weak'`, a large argument is found by identity, and its entry is removed when it is garbage-collected.",
      hint: 'Replace the array a few times. An old entry is removed when the browser collects its array.',
      calls: ['mean(samples)', 'mean(samples = createSamples(2))'],
    },
    {
      id: 'mutation',
      title: 'Mutation checks',
      summary:
        '`checkMutation` catches a function that changes its arguments, and a caller that changes a cached result.',
      hint: 'Each bug has a finding on its own cache, and a warning in the output.',
      view: 'findings',
    },
    {
      id: 'async',
      title: 'Async functions',
      summary: 'Three concurrent callers share one request. There are four users, so loading user 5 rejects.',
      hint: 'The entry shows as pending, then as its value. A rejected one is removed at once.',
      calls: ['await loadUser(2)', 'await loadUser(5)'],
    },
    {
      id: 'ttl',
      title: 'Expiry',
      summary: 'A quote lives for eight seconds, in a cache of two. A later call computes a new one.',
      hint: 'Entries counts down each entry’s time. Events distinguishes an expiry from the eviction that a third metal causes.',
      calls: ["getQuote('gold')", "getQuote('silver')", "getQuote('tin')"],
    },
    {
      id: 'methods',
      title: '@memoized methods',
      summary:
        'Two grids, each with its wall in a different cell. Each has its own cache, so neither gets the other’s results.',
      hint: 'The sidebar groups the two caches under the method’s name. Key map shows each one’s table.',
      view: 'key-map',
      calls: ['a.paths(8, 8)', "cacheOf(a, 'paths').cacheClear()"],
    },
    {
      id: 'persistence',
      title: 'Persistence',
      summary:
        'A store keeps results across restarts. The playground’s `localStorage` lasts for one run, so the code simulates a restart.',
      hint: 'The second cache has its entry before any call, and its first call is a hit. Edits and deletes reach the store too.',
      calls: ['countPrimes(2_000_000)', 'localStorage.length'],
    },
  ],
};
