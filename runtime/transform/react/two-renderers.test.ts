import { describe, expect, test } from 'vitest';
import { isUnwatchedMemo } from '../../protocol/index.js';
import { getTraceContent } from '../../trace/trace.js';
import { listCacheIds, runReact } from './fixtures/run-react.js';

const SOURCE = `import { memo } from 'react';
  import { Imported } from 'library';
  export const Local = memo(({ size }) => size);
  export const Wrapped = memo(Imported);
  export const Compared = memo(Imported, (previous, props) => previous.size === props.size);`;
const SIZES = [1, 1, 2, 2, 2];

/** Returns the caches of one export of SOURCE, after the given renderers have each rendered an instance of it. */
async function renderUnder(rendererKeys, renderer, exportName) {
  const earlierIds = listCacheIds();
  const options = { renderer, modules: { library: { Imported: ({ size }) => size } } };
  const runs = {
    transformed: runReact(SOURCE, options),
    external: runReact(SOURCE, { ...options, isRendererExternal: true }),
  };
  for (const size of SIZES)
    for (const key of rendererKeys) runs[key].render(runs.external.exports[exportName], { size });
  await Promise.resolve();
  const { timeline } = getTraceContent(runs.transformed.stop());
  return [...timeline.caches.values()]
    .filter(({ id }) => !earlierIds.has(id))
    .map((metadata) => {
      const { hits, misses, size } = timeline.getLatestState(metadata.id);
      return isUnwatchedMemo(metadata) ? 'not watched' : { hits, misses, size };
    });
}

const ONE_INSTANCE = { hits: 3, misses: 2, size: 1 };

describe.each([
  ['React 19', 'Local'],
  ['React 19', 'Wrapped'],
  ['React 19 production', 'Local'],
  ['React 19 production', 'Wrapped'],
  ['React 18', 'Local'],
  ['React 18 production', 'Local'],
])('%s with two renderers, the simple memo %s', (renderer, exportName) => {
  test.each([
    [['transformed'], [ONE_INSTANCE]],
    [['external'], ['not watched']],
    [
      ['transformed', 'external'],
      [ONE_INSTANCE, 'not watched'],
    ],
  ])('under %j is listed as %j', async (rendererKeys, expected) => {
    expect(await renderUnder(rendererKeys, renderer, exportName)).toEqual(expected);
  });
});

test.each(['React 19', 'React 18'])(
  '%s: a memo with a comparator is counted under both renderers',
  async (renderer) => {
    expect(await renderUnder(['transformed', 'external'], renderer, 'Compared')).toEqual([
      { hits: 6, misses: 4, size: 2 },
    ]);
  },
);

test.each(['React 19', 'React 19 production'])(
  '%s: a copy or a server render of a memo lists nothing',
  async (renderer) => {
    const run = runReact(
      `import { memo } from 'react';
    import { renderToString } from 'react-dom/server.browser';
    const Copied = memo(() => 'a');
    export const copy = { ...Copied };
    const Row = memo(() => 'b');
    export const html = renderToString(<Row />);`,
      { renderer },
    );
    await Promise.resolve();
    expect(run.exports.html).toBe('b');
    expect(run.readCaches()).toEqual({});
  },
);
