import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { getRegisteredCaches } from '../../cache/fixtures/registered-caches.js';
import { createCommandDriver } from '../../devtools/commands/fixtures/command-driver.js';
import * as Code from '../../protocol/event-codes.js';
import { PAUSE_NAME } from '../../protocol/pause-script.js';
import { compareTraces, parseTrace, serializeTrace } from '../../trace/index.js';
import { listCacheIds, RENDERERS, runReact, summarizeCaches } from './fixtures/run-react.js';

const SOURCE = `
import { memo, useMemo } from 'react';
const Child = memo(() => null);
export function App({ input, props }) {
  const value = useMemo(() => 1, [0, input]);
  return <Child {...props} />;
}`;

/** Renders once with each value, as a dependency and as the prop `input`. */
function renderInputs(inputs, options = {}) {
  const run = runReact(SOURCE, options);
  for (const input of inputs) {
    const value = typeof input === 'function' ? input(run.modules.react) : input;
    run.render(run.exports.App, { input: value, props: { input: value } });
  }
  return run;
}

const createElements = (...texts) =>
  texts.map(
    (text) => (React) => React.createElement('b', { key: 'k' }, React.createElement('i', null, text)),
  );

describe.each(['React 19', 'React 18', 'Preact'])('%s', (renderer) => {
  test.each([
    ['a primitive', [1, 'a'], [{ type: 'value', path: '', before: '1', after: '"a"' }]],
    ['an equal object', [{ n: 1 }, { n: 1 }], [{ type: 'equal', path: '' }]],
    [
      'a path',
      [{ a: { page: 1 } }, { a: { page: 2 } }],
      [{ type: 'value', path: '.a.page', before: '1', after: '2' }],
    ],
    ['a function', [() => () => 1, () => () => 1], [{ type: 'unread', path: '', isFunction: true }]],
    ['a nested function', [[{ cell() {} }], [{ cell() {} }]], [{ path: '[0].cell', isFunction: true }]],
    ['an equal element', createElements('a', 'a'), { 0: { type: 'equal', path: '' } }],
    [
      'a changed element',
      createElements('a', 'b'),
      [{ type: 'value', path: '.props.children.props.children' }],
    ],
  ])('a miss names %s', (_, inputs, expected) => {
    const caches = renderInputs(inputs, { renderer, isStrict: true }).readCaches();
    for (const [index, change] of Object.entries(expected)) {
      expect(caches['App.value'].changes[0][index]).toMatchObject({ ...change, argument: 1 });
      expect(caches.Child.changes[0][index]).toMatchObject({
        ...change,
        argument: 0,
        path: `.input${change.path}`,
      });
    }
    if (Array.isArray(expected))
      expect(caches.Child.changes).toEqual([expected.map(() => expect.anything())]);
  });
});

test('added and removed props are named, and one prop with many changes hides no other', () => {
  const run = runReact(SOURCE);
  const createRow = (first) => Array.from({ length: 20 }, (_, index) => first + index);
  run.render(run.exports.App, { props: { row: createRow(0), old: 1 } });
  run.render(run.exports.App, { props: { row: createRow(1), 'aria-label': 'x' } });
  expect(run.readCaches().Child.changes[0].map(({ path, before, after }) => [path, before, after])).toEqual([
    ['.row[0]', '0', '1'],
    ['.row[1]', '1', '2'],
    ['["aria-label"]', undefined, '"x"'],
    ['.old', '1', undefined],
  ]);
});

test('an object that both versions share is not read, however large it is', () => {
  const rows = Array.from({ length: 50_000 }, (_, id) => ({ id }));
  expect(renderInputs([{ rows }, { rows }]).readCaches()['App.value'].changes).toMatchObject([
    [{ type: 'equal' }],
  ]);
});

test('cyclic objects are compared', () => {
  const [first, second] = [{}, {}].map((node) => Object.assign(node, { self: node }));
  expect(renderInputs([first, second]).readCaches()['App.value'].changes).toMatchObject([
    [{ type: 'equal' }],
  ]);
});

test.each(Object.keys(RENDERERS))('%s: no getter or Proxy trap runs', (renderer) => {
  const countReads = (isInstrumented) => {
    let readCount = 0;
    const handler = new Proxy({}, { get: () => void readCount++ });
    const createInput = () => ({
      proxy: new Proxy({}, handler),
      get total() {
        return readCount++;
      },
    });
    const run = runReact(
      `import { memo, useCallback, useMemo } from 'react';
      const Child = memo(() => null);
      export function App({ getInput, getDependencies }) {
        const input = getInput();
        useMemo(() => input, [input, input.proxy]);
        useMemo(() => input.proxy, getDependencies());
        return <Child onPick={useCallback(getInput, getDependencies())} />;
      }`,
      { renderer, isInstrumented },
    );
    const getDependencies = () => new Proxy([{}], handler);
    for (let round = 0; round < 3; round++)
      run.render(run.exports.App, { getInput: createInput, getDependencies });
    return readCount;
  };
  expect(countReads(true)).toBe(countReads(false));
});

describe('an exported trace', () => {
  const LOGIN = `
    import { memo, useMemo } from 'react';
    const Form = memo(() => null);
    export function Login({ password, page }) {
      const strength = useMemo(() => password.length, [password, { page }]);
      return <Form password={password} filter={{ page }} onSubmit={() => {}} />;
    }`;

  async function exportLogin(options) {
    const earlierIds = listCacheIds();
    const run = runReact(LOGIN);
    run.render(run.exports.Login, { password: 'hunter2-first', page: 41 });
    run.render(run.exports.Login, { password: 'hunter2-second', page: 42 });
    const text = serializeTrace(run.stop(), options);
    return { text, caches: summarizeCaches(await parseTrace(text), earlierIds), live: run.readCaches() };
  }

  test('has all of it without masking', async () => {
    const { caches, live } = await exportLogin({ maskCredentials: false });
    for (const name of ['Form', 'Login.strength']) {
      const { metadata, changes, mounts, size } = live[name];
      expect(caches[name]).toMatchObject({ changes, mounts, size, metadata: { react: metadata.react } });
    }
  });

  test('masks a credential in a dependency and in a prop, and keeps the rest', async () => {
    const { text, caches } = await exportLogin({});
    expect(text).not.toContain('hunter2');
    expect(caches['Login.strength'].changes[0][1]).toMatchObject({
      path: '.page',
      before: '41',
      after: '42',
    });
    expect(caches['Login.strength'].events.at(-1).key).toBe(1);
    expect(caches.Form.changes[0][2]).toMatchObject({ path: '.onSubmit', isFunction: true });
  });

  test('keeps only which input changed, and how, when it is anonymized', async () => {
    const { text, caches } = await exportLogin({ anonymize: true });
    expect(text).not.toMatch(/hunter2|page|"41/);
    expect(caches['Login.strength']).toMatchObject({
      misses: 2,
      mounts: 1,
      metadata: { react: { component: 'Login' } },
    });
    expect(caches.Form.changes[0].map(({ type, path }) => [type, path])).toEqual([
      ['value', '.password'],
      ['value', '.filter.…'],
      ['unread', '.onSubmit'],
    ]);
  });
});

test('Compare shows the misses that a fix has removed, and no changed results', () => {
  const record = (inputs) => {
    const run = runReact(SOURCE.replaceAll('App', 'Compared').replace('() => 1', '() => Math.random()'));
    for (const input of inputs) run.render(run.exports.Compared, { input });
    return run.stop();
  };
  const comparison = compareTraces(record([{}, {}, {}]), record([1, 1, 1]));
  expect(comparison.caches[0]).toMatchObject({ name: 'Compared.value', change: { hits: 2, misses: -2 } });
  expect(comparison.results).toEqual([]);
});

test('a breakpoint pauses at a miss, values can be inspected, and edits are refused', () => {
  const reasons = [];
  vi.stubGlobal(PAUSE_NAME, (reason) => reasons.push(reason));
  const run = renderInputs([1]);
  const [child, value] = ['Child', 'App.value'].map((name) =>
    createCommandDriver(getRegisteredCaches().findLast(({ metadata }) => metadata.name === name)),
  );
  for (const driver of [child, value]) driver.run('breakpoints', { breakpoints: [{ on: 'miss' }] });
  for (const input of [1, 2]) run.render(run.exports.App, { input, props: { input } });
  expect(reasons).toEqual(['miss of App.value #1', 'miss of Child #1']);
  expect(child.run('inspect', { key: 1, path: [], from: 0 }).members).toMatchObject([{ name: 'input' }]);
  const edits = [() => child.set(1, '2', child.pathTo(1, 'input')), () => value.set(1, '2')];
  for (const type of ['delete', 'clear']) edits.push(() => value.run(type, { key: 1, keys: [1] }));
  for (const edit of edits) expect(edit).toThrow('These values belong to React');
  vi.unstubAllGlobals();
});

test('every instance of an inline callback has its preview, and a passed function has its own', () => {
  const run = runReact(`import { useCallback } from 'react';
    export function App({ onPick }) {
      const inline = useCallback(function pick() {}, [onPick]);
      const passed = useCallback(onPick, [onPick]);
      return null;
    }`);
  for (const onPick of [function first() {}, function second() {}]) run.render(run.exports.App, { onPick });
  const caches = run.readCaches();
  const listPreviews = (name) =>
    caches[name].events.filter(({ code }) => (code & Code.KIND_BITS) === Code.PUT).map(({ value }) => value);
  expect(listPreviews('App.inline')).toEqual(['ƒ pick()', 'ƒ pick()']);
  expect(listPreviews('App.passed')).toEqual(['ƒ first()', 'ƒ second()']);
});

test("a dependency's site counts and explains every miss, and previews 10 results a second", () => {
  vi.useFakeTimers({ toFake: ['Date'] });
  onTestFinished(() => vi.useRealTimers());
  const run = runReact(
    `import { useMemo } from 'react';
    export const Grid = ({ page }) => { const query = useMemo(() => ({ page }), [page]); return null; };`,
    { dependency: 'grid' },
  );
  for (let page = 0; page < 12; page++) run.render(run.exports.Grid, { page });
  const { misses, changes, events } = run.readCaches()['Grid.query'];
  const previews = events
    .filter(({ code }) => (code & Code.KIND_BITS) === Code.PUT)
    .map(({ value }) => value);
  expect([misses, changes.length]).toEqual([12, 11]);
  expect(previews.slice(9)).toEqual(['{page: 9}', '{…}', '{…}']);
});
