import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { Stream } from '../../capture/stream.js';
import { Watcher } from '../../capture/watcher.js';
import { endsCall } from '../../protocol/event-codes.js';
import { Ingest } from '../../replay/ingest.js';
import { Timeline } from '../../replay/timeline.js';
import { toTrace } from '../../trace/trace.js';
import { RENDERERS, runReact, summarizeCaches } from './fixtures/run-react.js';

const LIST = `
import { memo, useCallback, useMemo } from 'react';
export const counts = { calls: {}, runs: {} };
const count = (table, name) => { table[name] = (table[name] ?? 0) + 1; };
function useLabel(id, suffix) {
  count(counts.calls, 'useLabel.label');
  const label = useMemo(() => (count(counts.runs, 'useLabel.label'), id + suffix), [id, suffix]);
  return label;
}
const Row = memo(({ id, suffix, isSelected, onPick }) => {
  count(counts.runs, 'Row');
  return <li onClick={onPick}>{useLabel(id, suffix)}{isSelected && '!'}</li>;
});
export function App({ ids, selected, suffix, page }) {
  for (const name of ['App.total', 'App.onPick', 'App.constant', 'App.always']) count(counts.calls, name);
  const options = { page };
  const total = useMemo(() => (count(counts.runs, 'App.total'), options.page), [options]);
  const constant = useMemo(() => count(counts.runs, 'App.constant'), []);
  const always = useMemo(() => count(counts.runs, 'App.always'));
  const callback = () => page;
  const onPick = useCallback(callback, [page]);
  if (onPick === callback) count(counts.runs, 'App.onPick');
  return <ul>{ids.map((id) => (count(counts.calls, 'Row'), <Row key={id} {...{ id, suffix, onPick }} isSelected={id === selected} />))}</ul>;
}`;

const STEPS = [
  { ids: [1, 2, 3], selected: 1, suffix: 'a', page: 1 },
  { ids: [1, 2, 3], selected: 1, suffix: 'a', page: 1 },
  { ids: [1, 2, 3], selected: 2, suffix: 'a', page: 1 },
  { ids: [3, 1, 2, 4], selected: 2, suffix: 'a', page: 1 },
  { ids: [3, 1, 2, 4], selected: 2, suffix: 'b', page: 1 },
  { ids: [3, 1, 2, 4], selected: 2, suffix: 'b', page: 2 },
  { ids: [3, 1, 2, 4], selected: 2, suffix: 'b', page: 2 },
];

function runSteps(source, steps, options) {
  const run = runReact(source, options);
  for (const props of steps) run.render(run.exports.App, props);
  return run;
}

/** The counts that the program itself makes, without instrumentation and without StrictMode. */
function getExpectedCounts(source, steps, renderer) {
  const { calls, runs } = runSteps(source, steps, { renderer, isInstrumented: false }).exports.counts;
  return Object.fromEntries(Object.keys(calls).map((name) => [name, [calls[name] - runs[name], runs[name]]]));
}

function getCounts(caches) {
  return Object.fromEntries(Object.entries(caches).map(([name, { hits, misses }]) => [name, [hits, misses]]));
}

describe.each(Object.keys(RENDERERS))('%s', (renderer) => {
  test.each([false, true])("counts equal the program's own (StrictMode: %s)", (isStrict) => {
    const expected = getExpectedCounts(LIST, STEPS, renderer);
    const caches = runSteps(LIST, STEPS, { renderer, isStrict }).readCaches();
    expect(getCounts(caches)).toEqual(expected);
    expect(caches.Row).toMatchObject({ status: 'known', size: 4, mounts: 4 });
    expect(caches['useLabel.label']).toMatchObject({ status: 'known', size: 4, mounts: 4 });
    for (const name of ['App.total', 'App.constant', 'App.always', 'App.onPick'])
      expect(caches[name], name).toMatchObject({ size: 1, mounts: 1 });
  });
});

const OWN_STATE = `
import { forwardRef, memo, useMemo, useState } from 'react';
export const counts = { calls: {}, runs: {} };
const count = (table, name) => { table[name] = (table[name] ?? 0) + 1; };
const Derived = ({ page }) => {
  const [seenPage, setSeenPage] = useState(page);
  if (seenPage !== page) setSeenPage(page);
  count(counts.calls, 'Derived.label');
  const label = useMemo(() => (count(counts.runs, 'Derived.label'), 'page ' + seenPage), [seenPage]);
  count(counts.calls, 'Derived.fixed');
  const fixed = useMemo(() => count(counts.runs, 'Derived.fixed'), []);
  return label;
};
const Field = memo(forwardRef((props, ref) => (count(counts.runs, 'Field'), <input ref={ref} />)));
const Custom = memo(function Custom() { count(counts.runs, 'Custom'); return null; }, (a, b) => a.page === b.page);
const refs = [() => {}, () => {}];
export function App({ page, selected }) {
  count(counts.calls, 'Field');
  count(counts.calls, 'Custom');
  return <><Derived page={page} /><Field ref={refs[selected - 1]} /><Custom page={page} other={{}} /></>;
}`;

/** `Simple` is also rendered without its `memo`. */
const OWN_UPDATES = `
import { createContext, forwardRef, memo, useContext, useState, useSyncExternalStore } from 'react';
export const updaters = {};
const Theme = createContext(0);
const listeners = new Set();
let snapshot = 0;
const subscribe = (listener) => (listeners.add(listener), () => listeners.delete(listener));
updaters.store = (value) => { snapshot = value; for (const listener of listeners) listener(); };
function useText(id) {
  const [count, setCount] = useState(0);
  updaters[id] = setCount;
  return [count, useSyncExternalStore(subscribe, () => snapshot), useContext(Theme)].join('');
}
function Provider({ children }) {
  const [theme, setTheme] = useState(0);
  updaters.context = setTheme;
  return <Theme.Provider value={theme}>{children}</Theme.Provider>;
}
const Simple = ({ id }) => useText(id);
const MemoSimple = memo(Simple);
const Compared = memo(({ id }) => useText(id), (a, b) => a.id === b.id);
const Field = memo(forwardRef(({ id }, ref) => useText(id)));
export const App = () => <Provider><MemoSimple id="a" /><Simple id="b" /><Compared id="c" /><Field id="d" /></Provider>;`;

describe.each(Object.keys(RENDERERS))('%s', (renderer) => {
  test.each([false, true])(
    'a state update during a render, a new ref and a comparator are counted (StrictMode: %s)',
    async (isStrict) => {
      const expected = getExpectedCounts(OWN_STATE, STEPS, renderer);
      const run = runSteps(OWN_STATE, STEPS, { renderer, isStrict });
      // React 18 shows that a ref is unchanged only by not rendering.
      await Promise.resolve();
      expect(getCounts(run.readCaches())).toEqual(expected);
    },
  );

  test.each([false, true])(
    "a render for the component's own state, store or context is no access of its memo (StrictMode: %s)",
    (isStrict) => {
      const run = runReact(OWN_UPDATES, { renderer, isStrict });
      const { App, updaters } = run.exports;
      const updateAll = (value) => {
        for (const update of Object.values(updaters)) run.flush(() => update(value));
      };
      run.render(App);
      updateAll(1);
      expect(run.container.textContent).toBe('111'.repeat(4));
      run.render(App, { page: 2 });
      updateAll(2);
      expect(run.container.textContent).toBe('222'.repeat(4));
      const caches = run.readCaches();
      for (const name of ['Simple', 'Compared', 'Field'])
        expect(caches[name], name).toMatchObject({ hits: 1, misses: 1, size: 1 });
    },
  );
});

test('5,000 rows are one cache', () => {
  const ids = Array.from({ length: 5000 }, (_, index) => index);
  const steps = [1, 2].map((selected) => ({ ids, selected, suffix: '', page: 1 }));
  const caches = runSteps(LIST, steps, { renderer: 'React 19 production' }).readCaches();
  expect(Object.keys(caches)).toHaveLength(6);
  expect(caches.Row).toMatchObject({ size: 5000, hits: 4998, misses: 5002 });
});

test.each(Object.keys(RENDERERS))('%s: a miss has the duration of its factory or component', (renderer) => {
  const run = runReact(
    `import { memo, useMemo } from 'react';
    const spin = (ms) => { for (const end = performance.now() + ms; performance.now() < end; ); };
    export const Slow = memo(() => { const value = useMemo(() => spin(5), []); spin(5); return null; });`,
    { renderer },
  );
  run.render(run.exports.Slow);
  const caches = run.readCaches();
  expect(caches['Slow.value'].events.at(-1)).toMatchObject({
    depth: 1,
    amount: expect.toSatisfy((ms) => ms > 4.9),
  });
  expect(caches.Slow.events.at(-1)).toMatchObject({ depth: 0, amount: expect.toSatisfy((ms) => ms > 9.9) });
});

describe.each(['React 19', 'React 18'])('%s', (renderer) => {
  test.each([
    ['memo(Markdown)', false],
    ['memo(Markdown)', true],
    ['memo(Markdown, (a, b) => a.size === b.size)', true],
    ['memo(forwardRef(Markdown))', true],
  ])('%s around an imported function times one call of it (StrictMode: %s)', (expression, isStrict) => {
    let time = 0;
    const clock = vi.spyOn(performance, 'now').mockImplementation(() => time);
    onTestFinished(() => clock.mockRestore());
    const Child = () => {
      time += 100;
    };
    const Markdown = () => {
      time += 7;
      return run.modules.react.createElement(Child);
    };
    const run = runReact(
      `import { forwardRef, memo } from 'react';
      import { Markdown } from 'library';
      export const Article = ${expression};`,
      { renderer, isStrict, modules: { library: { Markdown } } },
    );
    for (const size of [1, 1, 2, 3]) run.render(run.exports.Article, { size });
    const { hits, misses, mounts, events } = run.readCaches().Markdown;
    expect({ hits, misses, mounts }).toEqual({ hits: 1, misses: 3, mounts: 1 });
    expect(events.filter(({ code }) => endsCall(code)).map(({ amount }) => amount)).toEqual([7, 7, 7]);
  });

  test("a function that is rendered without its memo is no instance of its parent's", () => {
    const run = runReact(
      `import { memo } from 'react';
      const Label = () => 'a';
      export const MemoLabel = memo(Label);
      export const Row = memo(() => <Label />);`,
      { renderer },
    );
    run.render(run.exports.Row);
    expect(getCounts(run.readCaches())).toEqual({ Row: [0, 1] });
  });
});

test('with no panel connected, every access is counted, and a sample of the misses is explained and timed', () => {
  const run = runReact(LIST, { renderer: 'React 19 production' });
  run.stop();
  const watcher = new Watcher(4096, { onHighWaterMark() {}, onTaskEnd() {}, isIdle: () => true });
  watcher.watchAll();
  onTestFinished(() => watcher.stop());
  vi.useFakeTimers({ toFake: ['Date'] });
  onTestFinished(() => vi.useRealTimers());
  for (const suffix of ['a', 'b']) {
    run.render(run.exports.App, { ids: [...Array(20).keys()], suffix });
    vi.advanceTimersByTime(100);
  }
  const timeline = new Timeline();
  let lastId = 0;
  const ingest = new Ingest(
    { id: 1, kind: 'process', label: '' },
    { timeline, allocateCacheId: () => ++lastId },
  );
  for (const batch of new Stream(watcher, 0).read(true)) ingest.add(batch);
  const { status, misses, size, changes, events } = summarizeCaches(toTrace({ timeline }), new Set()).Row;
  expect({ status, misses, size }).toEqual({ status: 'known', misses: 40, size: 20 });
  expect(changes).toHaveLength(4);
  expect(events.filter(({ code, amount }) => endsCall(code) && !Number.isNaN(amount))).toHaveLength(8);
});

test.each([
  ['React 19', 15],
  ['React 18', 14],
])('%s: a memo with defaultProps is counted, and keeps fiber tag %i', (renderer, expectedTag) => {
  const run = runReact(
    `import { memo } from 'react';
    export const Row = memo(({ size }) => size);
    Row.defaultProps = { size: 0 };`,
    { renderer },
  );
  for (const size of [1, 1, 2]) run.render(run.exports.Row, { size });
  const [, root] = Object.entries(run.container).find(([name]) => name.startsWith('__reactContainer'));
  expect(root.stateNode.current.child.tag).toBe(expectedTag);
  expect(run.readCaches().Row).toMatchObject({ hits: 1, misses: 2 });
});
