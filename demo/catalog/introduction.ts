import type { Example, ExampleGroup } from './example.js';

/** The first screen. */
export const SCRATCH: Example = {
  id: 'scratch',
  title: 'Your code',
  summary:
    'Paste JavaScript or TypeScript, and press Run. Its caches and memo tables appear below, with no edits.',
  hint: 'Double-click a value in the panel and change it, then call the function again.',
  calls: ['fewestCoins(11)', 'fewestCoins(30)'],
};

export const SHARED_CODE: Example = {
  id: 'shared',
  title: 'Shared code',
  summary: 'This code came from a link, and runs only when you press Run.',
  hint: 'It runs in a sandbox that cannot read this site’s storage. It can use the network, so read it first.',
};

export const INTRODUCTION: ExampleGroup = {
  title: 'Start here',
  examples: [
    {
      id: 'steps',
      title: 'LRU, step by step',
      summary:
        'A cache of five entries. Each read moves its key to the front, so the one at the back is evicted next.',
      hint: 'A hit moves its node to the front, and a sixth key evicts the last one. Double-click a value, change it, and read that key.',
      calls: ["read('B')", "read('E')", "read('F')", "read('A')"],
    },
    {
      id: 'fibonacci',
      title: 'Fibonacci',
      summary:
        'Three entries are enough to compute each number once. Run it with a `maxSize` of 3, then 2, then 0.',
      hint: 'Calls has the whole recursion, with each hit and each recomputation. Drag the timeline to replay it.',
      view: 'calls',
      calls: ['fib(30)', 'fib.cacheInfo()'],
    },
    {
      id: 'recursion',
      title: 'Recursion tree',
      summary:
        'A recursive function needs no cache to be drawn. This one computes some subproblems more than once.',
      hint: 'In Calls, press Graph: repeated calls are marked ↻. Its DAG has one node for each call that a memo would compute.',
      view: 'calls',
      calls: ['choose(20, 10)'],
    },
    {
      id: 'partitions',
      title: 'Integer partitions',
      summary:
        'The ways to write n as a sum. The recurrence reaches back by uneven steps, so the size that it needs is hard to guess.',
      hint: 'Sizing shows the hit rate at any other `maxSize`. In Entries, select a key to see which call computed it.',
      calls: ['p(50)'],
    },
    {
      id: 'edit-distance',
      title: 'Edit distance',
      summary:
        'The fewest inserts, deletes and replacements that turn one word into another. Two arguments make a table.',
      hint: 'Key map draws that table. Its gaps are the cells that matching characters let the recursion skip.',
      view: 'key-map',
    },
    {
      id: 'replay',
      title: 'Replay a log',
      summary:
        'Run your own accesses through a cache: paste one key a line under Input. Without any, it generates a sample.',
      hint: 'Sizing draws the hit rate at every capacity from this one run. You can also drop a log file on the panel.',
      view: 'sizing',
    },
  ],
};
