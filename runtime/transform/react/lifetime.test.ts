import { describe, expect, test } from 'vitest';
import { collectUntil } from '../../cache/fixtures/collect.js';
import { getRegisteredCaches } from '../../cache/fixtures/registered-caches.js';
import { RENDERERS, runReact } from './fixtures/run-react.js';

const SOURCE = `
import { memo, useCallback, useMemo } from 'react';
export const references = [];
const track = (object) => (references.push(new WeakRef(object)), object);
const Row = memo(({ item }) => {
  const cells = useMemo(() => track({ item }), [item]);
  const onPick = useCallback(track(() => cells), [cells]);
  return <li onClick={onPick} />;
});
export const App = ({ count, isMounting }) => <ul>{Array.from({ length: count }, (_, id) => <Row key={id} item={isMounting ? { id } : track({ id })} />)}</ul>;`;

const NAMES = ['Row', 'Row.cells', 'Row.onPick'];
const findCaches = () =>
  NAMES.map((name) => getRegisteredCaches().findLast(({ metadata }) => metadata.name === name));
const countAlive = ({ exports }) => exports.references.filter((reference) => reference.deref()).length;

/** React 18 keeps the props of this render for as long as the list exists, so they are not tracked. */
const mountRows = (run, count) => run.render(run.exports.App, { count, isMounting: true });

describe.each(Object.keys(RENDERERS))('%s', (renderer) => {
  test('an unmounted instance is collected, and leaves the entries', async () => {
    const run = runReact(SOURCE, { renderer, isStrict: true });
    mountRows(run, 3);
    // React keeps the previous render of the parent, so two empty renders follow.
    for (const count of [3, 0, 0, 0]) run.render(run.exports.App, { count });
    const caches = findCaches();
    await collectUntil(() => countAlive(run) === 0 && caches.every((cache) => cache.info().size === 0));
    expect(countAlive(run)).toBe(0);
    const summaries = run.readCaches();
    for (const name of NAMES)
      expect(summaries[name], name).toMatchObject({ status: 'known', size: 0, mounts: 3 });
  });

  test('a mounted instance keeps its entry, and no earlier dependencies', async () => {
    const run = runReact(SOURCE, { renderer });
    mountRows(run, 1);
    for (let round = 0; round < 20; round++) run.render(run.exports.App, { count: 1 });
    // React itself keeps the last two renders, of three objects each.
    expect(await collectUntil(() => countAlive(run) <= 6)).toBe(true);
    expect(findCaches().map((cache) => cache.info().size)).toEqual([1, 1, 1]);
  });
});

test.each(['React 18', 'React 19'])(
  'in a development build of %s, a sweep removes it at once',
  (renderer) => {
    const run = runReact(SOURCE, { renderer });
    for (const count of [3, 3, 1]) run.render(run.exports.App, { count });
    for (const cache of findCaches()) cache.sweep();
    run.render(run.exports.App, { count: 1 });
    const summaries = run.readCaches();
    for (const name of NAMES)
      expect(summaries[name], name).toMatchObject({ status: 'known', size: 1, mounts: 3 });
  },
);
