// Each scenario runs with and without instrumentation, and must observe the same.

import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { compileFunction } from 'node:vm';
import { transformSync } from '@babel/core';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { transformSource } from '../fixtures/run-transformed.js';
import { RENDERERS, runReact } from './fixtures/run-react.js';

const require = createRequire(import.meta.url);
const REACT_RENDERERS = Object.keys(RENDERERS).filter((name) => name !== 'Preact');
const DEVELOPMENT_RENDERERS = ['React 18', 'React 19'];

/** Returns the instrumented run, after comparing what `scenario` returns and what React has warned of. */
async function expectSameBehavior(source, options, scenario) {
  const outcomes = [];
  for (const isInstrumented of [false, true]) {
    const run = runReact(source, {
      ...(typeof options === 'function' ? options() : options),
      isInstrumented,
    });
    const observed = await scenario(run);
    const warnings = run.warnings.map((warning) => warning.replace(/ \(?[^\s(]+:\d+:\d+\)?/g, ''));
    outcomes.push({ run, result: { observed, warnings, html: run.container.innerHTML } });
  }
  expect(outcomes[1].result).toEqual(outcomes[0].result);
  return { ...outcomes[1].run, ...outcomes[1].result };
}

const LOGGING = `
import { createContext, forwardRef, memo, useCallback, useContext, useId, useLayoutEffect, useMemo, useState } from 'react';
export const log = [];
export const controls = {};
const serials = new Map();
const getSerial = (value) => serials.getOrInsert(value, serials.size);
const Theme = createContext(0);
const Plain = memo(function PlainView(props) {
  const [count, setCount] = useState(0);
  controls.setCount = setCount;
  log.push(['Plain', count, useContext(Theme), getSerial(props)]);
  return count;
});
const Compared = memo(
  forwardRef(({ page }, ref) => (log.push(['Compared', page]), <b ref={ref}>{page}</b>)),
  (before, after) => (log.push(['compare', before.page, after.page]), after.page % 2),
);
const sharedDependencies = [0];
export function App({ page, theme, size }) {
  sharedDependencies[0] = page;
  const options = useMemo(() => (log.push('factory'), { size }), [size]);
  const onPick = useCallback(() => options, [options]);
  const stale = useMemo(() => page, sharedDependencies);
  const always = useMemo(() => ({}));
  const optional = useMemo(() => ({}), undefined);
  const ref = useCallback((node) => { log.push(['ref', node?.tagName]); }, [theme]);
  log.push([options, onPick, always, optional].map(getSerial), stale, onPick.name);
  useLayoutEffect(() => { log.push('effect'); return () => log.push('cleanup'); }, [onPick]);
  return <Theme.Provider value={theme}><Plain size={size} onPick={onPick} /><Compared page={page} ref={ref} /></Theme.Provider>;
}`;

describe.each(Object.keys(RENDERERS))('%s', (renderer) => {
  test.each([false, true])(
    'renders, identities, effects and comparators (StrictMode: %s)',
    async (isStrict) => {
      const run = await expectSameBehavior(LOGGING, { renderer, isStrict }, ({ exports, render, flush }) => {
        for (const [page, theme, size] of [
          [1, 0, 0],
          [2, 0, 0],
          [3, 0, -0],
          [3, 1, -0],
          [4, 1, NaN],
          [5, 1, NaN],
        ]) {
          render(exports.App, { page, theme, size });
          flush(() => exports.controls.setCount(page));
        }
        return exports.log;
      });
      expect(run.readCaches()['App.options']).toMatchObject({ hits: 3, misses: 3 });
    },
  );

  test('an error in a factory reaches its boundary with the same component stack', async () => {
    const run = await expectSameBehavior(
      `import { Component, memo, useMemo } from 'react';
      export const caught = [];
      class Boundary extends Component {
        state = {};
        static getDerivedStateFromError(error) { return { error }; }
        componentDidCatch(error, { componentStack = '' }) { caught.push(error.message, componentStack.match(/at [\\w.]+/g)); }
        render() { return this.state.error ? 'failed' : this.props.children; }
      }
      const Row = memo(function Row({ page }) {
        const label = useMemo(() => { if (page > 1) throw new Error('No page ' + page); return 'ok'; }, [page]);
        return label;
      });
      export const App = ({ page }) => <Boundary><Row page={page} /></Boundary>;`,
      { renderer },
      async ({ exports, render }) => {
        for (const page of [1, 2]) render(exports.App, { page });
        await vi.waitUntil(() => exports.caught.length > 0);
        return exports.caught;
      },
    );
    expect(run.observed[0]).toBe('No page 2');
    expect(run.readCaches()['Row.label'].status).toBe('known');
  });
});

describe.each(REACT_RENDERERS)('%s', (renderer) => {
  test('server rendering and hydration', async () => {
    const source = `
      import { memo, useCallback, useId, useMemo } from 'react';
      const Field = memo(({ label }) => <label id={useId()} onClick={useCallback(() => {}, [])}>{useMemo(() => label + ':', [label])}</label>);
      export const App = () => <div><Field label="a" /><Field label="b" /></div>;`;
    const run = await expectSameBehavior(source, { renderer }, async ({ modules, exports, container }) => {
      const element = modules.react.createElement(exports.App);
      const errors = [];
      container.innerHTML = modules['react-dom/server.browser'].renderToString(element);
      const node = container.firstChild;
      const onRecoverableError = (error) => errors.push(error.message);
      modules['react-dom/client'].hydrateRoot(container, element, { onRecoverableError });
      await vi.waitUntil(() => Object.keys(node).some((key) => key.startsWith('__reactFiber')));
      return {
        errors,
        isReused: container.firstChild === node,
      };
    });
    expect(run.observed).toEqual({ errors: [], isReused: true });
  });

  test('a transition that suspends and is discarded', async () => {
    const source = `
      import { Suspense, memo, startTransition, useMemo, useState } from 'react';
      export const log = [];
      export const controls = {};
      const never = new Promise(() => {});
      const Page = memo(({ page }) => {
        const title = useMemo(() => (log.push('title ' + page), 'Page ' + page), [page]);
        const body = useMemo(() => { if (page === 2) throw never; return page; }, [page]);
        return title;
      });
      export function App() {
        const [state, setState] = useState({ page: 1 });
        controls.show = (page, version) => setState({ page, version });
        controls.startTransition = startTransition;
        return <Suspense fallback="Loading"><Page {...state} /></Suspense>;
      }`;
    const run = await expectSameBehavior(source, { renderer }, async ({ exports, render, flush }) => {
      const { controls, log } = exports;
      render(exports.App);
      controls.startTransition(() => controls.show(2));
      await vi.waitUntil(() => log.includes('title 2'));
      flush(() => controls.show(1, 'again'));
      return [...new Set(log)];
    });
    expect(run.html).toBe('Page 1');
    const { events, status, hits, size } = run.readCaches()['Page.title'];
    expect({ status, hits, size }).toEqual({ status: 'known', hits: 1, size: 1 });
    expect(events.findLast(({ value }) => value !== undefined).value).toBe('"Page 1"');
  });
});

describe.each(DEVELOPMENT_RENDERERS)('%s', (renderer) => {
  test("React's warnings", async () => {
    const run = await expectSameBehavior(
      `import { forwardRef, memo, useCallback, useMemo } from 'react';
      const Row = memo(function Row() { return [<i />, <i />]; });
      const Field = memo(forwardRef((props) => null));
      export function App({ ids }) {
        useMemo(() => 1, ids);
        useCallback(() => {}, [...ids]);
        useMemo(() => 1, 'text');
        return <><Row /><Field /></>;
      }`,
      { renderer },
      ({ exports, render }) => {
        for (const ids of [[1], [1, 2], []]) render(exports.App, { ids });
      },
    );
    for (const text of ['changed size', 'not an array', 'unique "key"', 'exactly two parameters'])
      expect(run.warnings.join()).toContain(text);
  });

  test('the component names and hooks that React DevTools reads', async () => {
    const run = await expectSameBehavior(LOGGING, { renderer }, ({ exports, render, container }) => {
      render(exports.App, { page: 1, theme: 0, size: 0 });
      const [, root] = Object.entries(container).find(([key]) => key.startsWith('__reactContainer'));
      const describeFiber = (fiber) => {
        if (!fiber) return [];
        const fn = fiber.type?.render ?? fiber.type;
        const own = typeof fn === 'function' ? [[fn.name, fn.length, fiber.tag, fiber._debugHookTypes]] : [];
        return [...own, ...describeFiber(fiber.child), ...describeFiber(fiber.sibling)];
      };
      return describeFiber(root.stateNode.current);
    });
    expect(run.observed.map(([name]) => name)).toEqual(['App', 'PlainView', '']);
  });

  test('Fast Refresh keeps state, and resets it when the hooks change', async () => {
    const createVersion = (label, extraHook = '') => `
      import { memo, useMemo, useState } from 'react';
      export const Counter = memo(({ controls }) => {
        ${extraHook}
        const [count, setCount] = useState(0);
        controls.setCount = setCount;
        const text = useMemo(() => '${label}' + count, [count]);
        return text;
      });
      export const App = ({ controls }) => <Counter controls={controls} />;`;
    let refresh: ReturnType<typeof createRefreshRuntime>;
    const createOptions = () => {
      refresh = createRefreshRuntime();
      return {
        renderer,
        devtoolsHook: refresh.devtoolsHook,
        compile: (code) => compile(code, 'react-refresh/babel', { skipEnvCheck: true }),
      };
    };
    const run = await expectSameBehavior(
      createVersion('a'),
      createOptions,
      ({ exports, render, flush, load, container }) => {
        const controls = {};
        render(exports.App, { controls });
        flush(() => controls.setCount(5));
        return [createVersion('b'), createVersion('c', 'useState(1);')].map((source) => {
          load(source);
          refresh.runtime.performReactRefresh();
          return container.textContent;
        });
      },
    );
    expect(run.observed).toEqual(['b5', 'c0']);
  });
});

function compile(code, plugin, options = {}) {
  const config = { plugins: [[require(plugin), options]], parserOpts: { plugins: ['jsx'] } };
  return transformSync(code, { ...config, filename: 'app.jsx', configFile: false }).code;
}

function createRefreshRuntime() {
  const source = readFileSync(
    require
      .resolve('react-refresh/runtime')
      .replace('runtime.js', 'cjs/react-refresh-runtime.development.js'),
    'utf8',
  );
  const [runtime, window] = [{}, {}];
  compileFunction(source, ['exports'])(runtime);
  runtime.injectIntoGlobalHook(window);
  vi.stubGlobal('$RefreshReg$', runtime.register);
  vi.stubGlobal('$RefreshSig$', runtime.createSignatureFunctionForTransform);
  onTestFinished(() => vi.unstubAllGlobals());
  return { runtime, devtoolsHook: window.__REACT_DEVTOOLS_GLOBAL_HOOK__ };
}

describe('the React Compiler', () => {
  const SOURCE = `
    import { memo, useMemo } from 'react';
    export const log = [];
    const Leaf = ({ style }) => { 'use no memo'; log.push('Leaf'); return useMemo(() => style.width, [style]); };
    const Row = memo(function Row({ page, width }) {
      const label = useMemo(() => 'Page ' + page, [page]);
      return <p>{label}<Leaf style={{ width }} /></p>;
    });
    export const App = ({ page }) => <Row page={page} width={1} />;`;
  const runCompiler = (code) => compile(code, 'react-compiler');
  const versions = { 'babel-plugin-react-compiler': '1.0.0' };
  const renderPages = ({ exports, render }) => {
    for (const page of [1, 2, 3]) render(exports.App, { page });
    return exports.log;
  };

  test('gets the source unchanged', () => {
    expect(transformSource(SOURCE, { path: 'app.jsx', versions }).changed).toBe(false);
  });

  test('has its output run unchanged, and the memos that remain in it are counted', async () => {
    const run = await expectSameBehavior(runCompiler(SOURCE), {}, renderPages);
    expect(run.observed).toEqual(['Leaf']);
    const caches = run.readCaches();
    expect(Object.keys(caches)).toEqual(['Row', 'Leaf.useMemo']);
    expect(caches.Row).toMatchObject({ hits: 0, misses: 3 });
  });
});
