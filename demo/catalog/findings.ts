import type { ExampleGroup } from './example.js';

/** Each has the files <id>-broken and <id>-fixed in demo/examples/findings. */
export const BUG_GROUPS: ExampleGroup[] = [
  {
    title: 'Find the bug',
    examples: [
      {
        id: 'eviction-order',
        title: 'Forgets to promote',
        summary:
          'A hand-written LRU cache evicts the key that was just updated, and `get` returns -1 instead of 10.',
        hint: 'Findings names the `put` that did not move its node. Press Go to the operation to see the list there.',
      },
      {
        id: 'broken-list',
        title: 'Broken list',
        summary: 'A hand-written LRU cache unlinks a node in one direction only.',
        hint: 'Entries draws the `prev` that points to the wrong node, and links to the `get` that broke it.',
      },
      {
        id: 'remade',
        title: 'Always empty',
        summary:
          'The results are correct and the code calls `memoize`, but the cache is recreated on every call.',
        hint: 'Findings reports 30 caches of one name, each used once.',
      },
      {
        id: 'fresh-argument',
        title: 'Never hits',
        summary:
          'The same four prices are formatted repeatedly, but an unstable reference makes each call a new entry.',
        hint: 'Findings names the argument that is a new, equal object on every call.',
      },
      {
        id: 'thrashing',
        title: 'Thrashing',
        summary:
          'A loop over 40 keys, and a cache of 32. You might expect four hits in five, and there are none.',
        hint: 'Findings reports cache thrashing. Apply its advice, then draw the frames again.',
        calls: ['drawFrames()'],
      },
      {
        id: 'growth',
        title: 'Keeps growing',
        summary: 'An unbounded cache whose keys never repeat is a memory leak.',
        hint: 'Findings reports a possible memory leak, with the cache’s growth and its hits.',
      },
    ],
  },
  {
    title: 'Wrong answer',
    isCollapsed: true,
    examples: [
      {
        id: 'key-too-narrow',
        title: 'Key too narrow',
        summary: 'A knapsack that stores `best(i, room)` under `i` alone.',
        hint: 'Findings reports a key collision: two calls that shared an entry, and the argument in which they differ.',
      },
      {
        id: 'shared-row',
        title: 'One row for all',
        summary: '`fill` gives every index the same row.',
        hint: 'Findings reports aliased rows: two rows that are the same object.',
      },
      {
        id: 'wrong-sentinel',
        title: 'Hits at once',
        summary:
          'The table is filled with 0 and tested against -1, so the result is 0 and nothing was computed.',
        hint: 'Findings reports a sentinel mismatch, with the test and the value that the table holds.',
      },
      {
        id: 'outside-table',
        title: 'Table too short',
        summary: 'The result is `undefined`, and nothing was computed.',
        hint: 'Findings reports an index out of bounds, with the length of the array.',
      },
      {
        id: 'narrow-cell',
        title: 'Cells too small',
        summary: 'An `Int32Array` cannot hold the `Infinity` of an amount with no solution.',
        hint: 'Findings reports overflow or truncation, with the computed and the stored value.',
      },
      {
        id: 'mutated-result',
        title: 'Changed result',
        summary: 'The coins that it returns add up to far more than 8.',
        hint: 'Findings reports a shared mutable result, with the value before and after the mutation.',
      },
      {
        id: 'last-index',
        title: 'Every other match',
        summary: 'A cached regular expression remembers where its last match ended.',
        hint: 'Findings reports a shared mutable result, with its `lastIndex` before and after.',
      },
      {
        id: 'inherited-key',
        title: 'Never stored, yet a hit',
        summary: 'One word of the heading comes back as a function.',
        hint: 'Findings reports an inherited key, and the prototype that has it.',
      },
      {
        id: 'shared-page',
        title: 'Another user’s page',
        summary: 'A page is cached by its URL alone, so Bob gets Ann’s.',
        hint: 'Findings reports a key collision, and names the input that the key omits.',
      },
      {
        id: 'key-separator',
        title: 'Ambiguous key',
        summary: 'Both arguments are in the key, and two calls still share an entry.',
        hint: 'Findings reports a key collision: one part contains the separator.',
      },
      {
        id: 'cached-rejection',
        title: 'Fails forever',
        summary: 'One request fails, and so does every later call. The hit rate is 90%.',
        hint: 'Findings reports a cached rejection, with its error.',
      },
      {
        id: 'stale',
        title: 'Out of date',
        summary: 'The function reads a variable that changes between two calls. No event can show that.',
        hint: 'In Findings, press Verify and run it: it lists the stale entries, deepest first.',
      },
    ],
  },
  {
    title: 'Still slow',
    isCollapsed: true,
    examples: [
      {
        id: 'not-memoized',
        title: 'No memo',
        summary: '`fib(30)` as it is defined, with no cache at all.',
        hint: 'Findings counts its calls and its distinct arguments, and gives the code that adds a memo.',
      },
      {
        id: 'never-written',
        title: 'Never written',
        summary: 'The function looks in its table, and nothing ever fills it.',
        hint: 'Findings reports a missing cache write, with the line of the lookup.',
      },
      {
        id: 'bypassed',
        title: 'Around the cache',
        summary: '`fib(25)` is one miss, and a quarter of a million calls that the cache never sees.',
        hint: 'Findings reports that the cache is bypassed, with the function’s source and its one call.',
      },
      {
        id: 'key-too-wide',
        title: 'Key too wide',
        summary: 'The path so far is an argument, so every call is a new key.',
        hint: 'Findings reports a low hit rate, and names the argument without which the calls repeat, with equal results.',
      },
      {
        id: 'falsy-result',
        title: 'Zero is forgotten',
        summary: '`if (memo[n])` works until a result is 0 or false.',
        hint: 'Findings reports a falsy result that is treated as a cache miss, with the recomputed keys.',
      },
      {
        id: 'never-stored',
        title: 'Never stored',
        summary: 'One `return` does not store its result.',
        hint: 'Findings reports a missing cache write, with the keys and the line of that return.',
      },
      {
        id: 'stampede',
        title: 'Stampede',
        summary: 'Twenty concurrent calls for one key send twenty requests.',
        hint: 'Findings reports a cache stampede. Calls shows the overlapping misses.',
      },
      {
        id: 'ttl-too-short',
        title: 'Expires too soon',
        summary: 'The rate is cached, and loaded again for every use.',
        hint: 'Findings reports a ttl that is too short, with one that would have hit.',
      },
      {
        id: 'shared-selector',
        title: 'One selector, ten rows',
        summary: 'No row’s data changes, and every row recomputes on every update.',
        hint: 'Findings reports cache thrashing, with the size that holds every row.',
      },
      {
        id: 'dropped-table',
        title: 'Table left behind',
        summary: 'A default parameter makes a new table for each call that is not given one.',
        hint: 'Findings names the recursive call to which the memo table is not passed.',
      },
    ],
  },
  {
    title: 'Never ends',
    isCollapsed: true,
    examples: [
      {
        id: 'cycle',
        title: 'Stack overflow',
        summary: 'Is the recursion too deep, or is it infinite? Thousands of rows in Calls do not say.',
        hint: 'Findings reports infinite recursion, and draws the cycle.',
      },
      {
        id: 'deadlock',
        title: 'Never settles',
        summary: 'Two async calls await each other. There is no error, and nothing runs.',
        hint: 'After two seconds, Findings reports a deadlock, and lists the pending calls.',
      },
    ],
  },
];
