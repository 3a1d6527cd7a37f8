import { readFileSync } from 'node:fs';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { startModule } from '../../../devtools/hot-reload.js';
import { findings, parseTrace, serializeTrace } from '../../../trace/index.js';
import { RENDERERS, runReact } from '../../../transform/react/fixtures/run-react.js';
import { listEdges } from '../../dependencies/fixtures/list-edges.js';
import { KEYSTROKE_COUNT, typeText } from './fixtures/type-text.js';

const getTitles = (found) => found.map(({ message }) => /^Unstable reference: (.*?)\. It/.exec(message)[1]);
const getCode = ({ fix }) => fix.slice(fix.indexOf('\n') + 1);
const countUpdateMisses = (caches) =>
  Object.values(caches).reduce((sum, { misses, mounts }) => sum + misses - mounts, 0);

const CHAIN = `
  const Settings = createContext();
  function useRows(options) {
    const rows = useMemo(() => [options.size], [options]);
    return rows;
  }
  const Table = memo(({ rows }) => {
    const total = useMemo(() => rows[0], [rows]);
    return <p>{total}</p>;
  });
  const Page = () => <Table rows={useRows(useContext(Settings))} />;
  export function App({ text, size = 2 }) {
    const settings = { size };
    return <Settings.Provider value={settings}>{text}<Page /></Settings.Provider>;
  }`;

describe.each(Object.keys(RENDERERS))('%s', (renderer) => {
  test.each([false, true])(
    'follows context, a hook, a memo and a prop to one line (strict: %s)',
    (isStrict) => {
      const { found } = typeText(CHAIN, { renderer, isStrict });
      expect(found).toMatchObject([
        { kind: 'fresh-argument', place: { file: 'app.jsx', line: 13, column: 22 } },
      ]);
      expect(found[0].suspected).toBeUndefined();
      expect(getTitles(found)).toEqual(['settings is a new object on each render of App']);
      for (const effect of [
        'useRows.rows: 5 misses through options',
        'Table: 5 misses through rows',
        'Table.total: 5 misses through rows',
      ])
        expect(found[0].message).toContain(effect);
    },
  );
});

test('the graph leads from each memo to the origin', () => {
  const { caches } = typeText(CHAIN);
  expect(listEdges(Object.values(caches).map(({ metadata }) => metadata))).toEqual([
    'Table → useRows.rows',
    'Table.total → useRows.rows',
    'useRows.rows → settings',
  ]);
});

test('the graph links a memo to one whose result it receives inside a literal', () => {
  const { caches } = typeText(`export function App({ text }) {
    const letters = useMemo(() => [...text], [text]);
    const options = { letters };
    const count = useMemo(() => options.letters.length, [options]);
    return count;
  }`);
  expect(listEdges(Object.values(caches).map(({ metadata }) => metadata))).toEqual([
    'App.count → App.letters',
  ]);
});

test('the graph links a memo to one with a primitive result', () => {
  const { caches } = typeText(`export function App({ text }) {
    const length = useMemo(() => text.length, [text]);
    const label = useMemo(() => length.toFixed(), [length]);
    return label;
  }`);
  expect(listEdges(Object.values(caches).map(({ metadata }) => metadata))).toEqual([
    'App.label → App.length',
  ]);
});

const CHILD = `const Child = memo(({ value, children }) => <p>{typeof value}{children}</p>);
  const ITEMS = [1, 2, 3], use = (value) => useMemo(() => typeof value, [value]);`;

// In each body, `«…»` is the expression at fault, with its declaration if the fix replaces that. The advised code goes
// to `/*here*/`, or before the component if it reads nothing.
const BUGS = [
  [
    'an assignment',
    'let tags = props.tags; if (!tags) tags = «[]»; return <Child value={tags} />;',
    'tags is a new array',
    'const stableTags = [];',
  ],
  [
    'an object',
    '«const value = { limit };» return <Child value={value} />;',
    'value is a new object',
    'const value = useMemo(() => ({ limit }), [limit]);',
  ],
  [
    'a constant',
    '«const value = [{ render: (row) => row.id }];» return <Child value={value} />;',
    'value is a new array',
    'const value = [{ render: (row) => row.id }];',
  ],
  [
    'a filtered list',
    '«const value = ITEMS.filter((item) => item < limit);» return <Child value={value} />;',
    'value is a new array',
    'const value = useMemo(() => ITEMS.filter((item) => item < limit), [limit]);',
  ],
  [
    'an inline callback',
    '/*here*/ return <Child value={«() => limit»} />;',
    'the prop value is a new function',
    'const value = useCallback(() => limit, [limit]);',
  ],
  [
    'a function declaration',
    '«function pick() { return limit; }» return <Child value={pick} />;',
    'pick is a new function',
    'const pick = useCallback(function pick() { return limit; }, [limit]);',
  ],
  [
    'a field of the props',
    '/*here*/ return <Child value={«() => props.limit»} />;',
    'the prop value is a new function',
    'const value = useCallback(() => props.limit, [props.limit]);',
  ],
  [
    'a field of a changing object',
    'const state = useMemo(() => ({ text: props.text, limit }), [props.text, limit]); /*here*/ return <Child value={«{ max: state.limit }»} />;',
    'the prop value is a new object',
    'const value = useMemo(() => ({ max: state.limit }), [state.limit]);',
    KEYSTROKE_COUNT,
  ],
  [
    'a callback that reads a ref',
    'const latest = useRef(); latest.current = props.text; /*here*/ return <Child value={«() => latest.current.length»} />;',
    'the prop value is a new function',
    'const value = useCallback(() => latest.current.length, [latest]);',
  ],
  [
    'a default',
    'const { tags = «[]» } = props; return <Child value={tags} />;',
    'the default of tags is a new array',
    'const defaultTags = [];',
  ],
  [
    'a fallback',
    'const tags = props.tags ?? «[]»; return <Child value={tags} />;',
    'tags is a new array',
    'const stableTags = [];',
  ],
  [
    'an element',
    '/*here*/ return <Child>«<b>{limit}</b>»</Child>;',
    'the prop children is a new element',
    'const children = useMemo(() => <b>{limit}</b>, [limit]);',
  ],
  [
    'an instance',
    '«const value = new Set([limit]);» return <Child value={value} />;',
    'value is a new object',
    'const value = useMemo(() => new Set([limit]), [limit]);',
  ],
  [
    'an argument of a hook',
    '/*here*/ return useLabel(«{ limit, format: { digits: 2 } }»);',
    'the argument of useLabel is a new object',
    'const options = useMemo(() => ({ limit, format: { digits: 2 } }), [limit]);',
  ],
  [
    'a prop in a loop',
    '/*here*/ return ITEMS.map((id) => <Child key={id} value={«{ limit }»} />);',
    'the prop value is a new object',
    'const value = useMemo(() => ({ limit }), [limit]);',
  ],
];

const createApp = (body, prelude = '') => `${CHILD} const useLabel = use; ${prelude}
  function Inner(props) { const { limit } = props; ${body} }
  export const App = ({ text }) => <div>{text}<Inner text={text} limit={3} /></div>;`;

test.each(BUGS)(
  '%s is reported, and the advised code cures it',
  (_, body, title, expectedCode, realMissCount = 0) => {
    const broken = typeText(createApp(body.replace(/[«»]/g, '')));
    expect(getTitles(broken.found)).toEqual([`${title} on each render of Inner`]);
    const code = getCode(broken.found[0]);
    expect(code).toBe(expectedCode);

    const isHoisted = !code.includes('useMemo') && !code.includes('useCallback');
    const variable = code.split(' ')[1];
    const fixedBody = body
      .replace('/*here*/', code)
      .replace(/«(?:const|function).*»/, isHoisted ? '' : code)
      .replace(/«<.*»/, `{${variable}}`)
      .replace(/«.*»/, variable);
    const fixed = typeText(createApp(fixedBody, isHoisted ? code : ''));
    expect(fixed.found).toEqual([]);
    expect(countUpdateMisses(fixed.caches)).toBe(realMissCount);
    expect(fixed.html).toBe(broken.html);
  },
);

test.each([
  ['an object of changing state', 'return <Child value={{ text: props.text }} />;'],
  [
    'a callback that closes over changing state',
    'const { text } = props; return <Child value={() => text} />;',
  ],
  [
    'a callback that calls such a callback',
    'const read = () => props.text; return <Child value={() => read()} />;',
  ],
  ['a callback over all the props', 'return <Child value={() => Object.keys(props)} />;'],
  [
    'a callback over a variable that is assigned later',
    'let text; const read = () => text; text = props.text; return <Child value={read} />;',
  ],
  [
    'a callback over a later constant',
    'const read = () => text; const { text } = props; return <Child value={read} />;',
  ],
  [
    'columns whose callback closes over changing state',
    'return <Child value={[{ render: () => props.text }]} />;',
  ],
  [
    'an element of a changing type',
    'const Tag = props.text.length % 2 ? "b" : "i"; return <Child><Tag /></Child>;',
  ],
  ['a value that reads a counter', 'return <Child value={{ serial: next() }} />;'],
  ['a callback over such a value', 'const stamp = { serial: next() }; return <Child value={() => stamp} />;'],
  [
    'a list that is filled afterwards',
    'const list = []; list.push(props.text); return <Child value={list} />;',
  ],
  [
    'a list that is filled with callbacks',
    'const list = []; list.push(() => props.text); return <Child value={list} />;',
  ],
  [
    'a nested list that is filled afterwards',
    'const all = { list: [] }; all.list.push(props.text); return <Child value={all.list} />;',
  ],
  [
    'an object that a helper fills',
    'const all = {}; const same = Object.assign(all, props); return <Child value={all} />;',
  ],
  [
    'an unstable prop beside one that really changes',
    'return <Child value={{ limit }}>{props.text}</Child>;',
  ],
  [
    'a memo of changing state with equal results',
    'const list = useMemo(() => [], [props.text]); return <Child value={list} />;',
  ],
])('%s is no finding', (_, body) => {
  const { found, caches } = typeText(createApp(body, 'let serial = 0; const next = () => ++serial;'));
  expect(caches.Child.misses).toBe(KEYSTROKE_COUNT + 1);
  expect(found).toEqual([]);
});

test('a call that returns existing objects is not blamed', () => {
  const prelude = 'const COPIES = [[1], [1]]; let count = 0; const pick = () => COPIES[count++ % 2];';
  const { found } = typeText(createApp('const value = pick(); return <Child value={value} />;', prelude));
  expect(found.filter(({ suspected }) => !suspected)).toEqual([]);
});

test('a rest of the props has no line of its own, and depending on its fields cures it', () => {
  const createBody = (dependency) =>
    `const { text, ...rest } = props; const doubled = useMemo(() => rest.limit * 2, [${dependency}]); return doubled;`;
  expect(typeText(createApp(createBody('rest'))).found).toMatchObject([
    { cache: 'Inner.doubled', suspected: true, fix: expect.stringContaining('Depend on the fields of rest') },
  ]);
  expect(typeText(createApp(createBody('rest.limit'))).found).toEqual([]);
});

test("the shop's gift box is reported", () => {
  const readShopFile = (name) =>
    readFileSync(new URL(`../../../../demo/shop/src/${name}`, import.meta.url), 'utf8');
  const run = runReact(readShopFile('products.ts'), { path: 'gift-box.tsx' });
  const { GiftBox } = run.load(readShopFile('gift-box.tsx'), { modules: { './products.js': run.exports } });
  for (let index = 0; index < 4; index++) run.render(GiftBox, { maxCents: 3500 });
  expect(findings(run.stop())).toMatchObject([
    { message: expect.stringMatching(/budget is a new object.*2 memos miss 6 times/) },
  ]);
});

test('two lines that must both change are two findings, and each says so', () => {
  const { found } = typeText(
    createApp('const inner = { limit };\nconst outer = { inner }; return <Child value={outer} />;'),
  );
  expect(found.map(getCode).sort()).toEqual([
    'const inner = useMemo(() => ({ limit }), [limit]);',
    'const outer = useMemo(() => ({ inner }), [inner]);',
  ]);
  for (const { message } of found)
    expect(message).toMatch(/another unstable value is fixed too, at app\.jsx:[34]\./);
});

test.each([
  [
    'a loop',
    'return ITEMS.map((id) => <Child key={id} value={() => id} />);',
    'a component of its own that has id',
  ],
  [
    'an early return',
    'if (!limit) return null; return <Child value={{ limit }} />;',
    'before any early return',
  ],
  [
    'mutation',
    'const list = []; for (const id of ITEMS) list.push(id); return <Child value={list} />;',
    'all the code that fills it',
  ],
])('the advice allows for %s', (_, body, advice) => {
  expect(typeText(createApp(body)).found).toMatchObject([{ fix: expect.stringContaining(advice) }]);
});

test('the result of a custom hook and the render method of a class are origins', () => {
  const { found } = typeText(`${CHILD}
    function usePair(limit) { return { limit }; }
    class List extends Component { render() { return <Child value={() => this.setState({})} />; } }
    export const App = () => <>{use(usePair(3))}<List /></>;`);
  expect(getTitles(found).sort()).toEqual([
    'the prop value is a new function on each render of List',
    'the result of usePair is a new object on each render',
  ]);
  expect(found.map(({ fix }) => fix)).toContain('Define it as a field of List, and pass that field.');
});

test('a value from code with no marker is reported once, at the memo, with no guess at its origin', () => {
  const { found } = typeText(
    `import { useForm } from 'library'; ${CHILD}
    export function App() {
      const form = useForm();
      const fields = useMemo(() => [form.name], [form]);
      return <Child value={fields} />;
    }`,
    { library: "export const useForm = () => ({ name: 'a' });" },
  );
  expect(found).toMatchObject([{ cache: 'App.fields', suspected: true, place: { line: 5 } }]);
  expect(found[0].message).toMatch(/form is a new object with equal content.*Child: 5 misses/);
});

/** Defines the global `spend`, which advances a clock that nothing else does. */
function mockClock() {
  let now = performance.now();
  vi.spyOn(performance, 'now').mockImplementation(() => now);
  vi.stubGlobal('spend', (milliseconds) => {
    now += milliseconds;
  });
  onTestFinished(() => {
    vi.restoreAllMocks();
    vi.unstubAllGlobals();
  });
}

test('findings are ranked by time lost, in which a nested miss counts once', () => {
  mockClock();
  const { found } = typeText(`
    const Slow = memo(({ value }) => { spend(1); return useMemo(() => spend(3), [value]); });
    export function App() {
      const cheap = [], slow = [], medium = [];
      useMemo(() => spend(1), [cheap]);
      useMemo(() => spend(2), [medium]);
      return <Slow value={slow} />;
    }`);
  expect(found.map(({ message }) => /: (\w+) is.*Time lost: (\d+) ms/.exec(message).slice(1))).toEqual([
    ['slow', '20'],
    ['medium', '10'],
    ['cheap', '5'],
  ]);
});

describe("a dependency's memo", () => {
  const library = `
    export const Grid = memo((given) => {
      const props = { ...given };
      const merged = useMemo(() => ({ ...props }), [props]);
      return useMemo(() => spend(merged.cost), [merged.sort]);
    });`;
  const createGrid = (cost) => `import { Grid } from 'library';
    export const App = () => <Grid cost={${cost}} sort={{ by: 'id' }} />;`;

  test("is reported at the application's line, with what the library derives from the value", () => {
    mockClock();
    const { found } = typeText(createGrid(2), { library });
    expect(found).toMatchObject([{ cache: 'Grid', place: { file: 'app.jsx', line: 2 } }]);
    expect(found[0].message).toMatch(/3 memos miss 15 times.*Time lost: 10 ms.*Grid.merged \(library\)/);
  });

  test('is not reported if it loses no time', () => {
    mockClock();
    expect(typeText(createGrid(0), { library }).found).toEqual([]);
  });

  test('is reported with no time if its render cannot be timed', () => {
    const classLibrary = 'export const Grid = memo(class extends Component { render() { return null; } });';
    expect(typeText(createGrid(0), { library: classLibrary }).found).toMatchObject([
      { message: expect.stringContaining('Time lost: not measured.') },
    ]);
  });

  test('is not reported for one slow miss', () => {
    mockClock();
    const pausing = library.replace('spend(merged.cost)', 'spend(++count === 3 ? 500 : 0)');
    expect(typeText(createGrid(0), { library: `let count = 0; ${pausing}` }).found).toEqual([]);
  });

  test('is no longer reported once a hot reload has replaced the line', () => {
    mockClock();
    const afterwards = () => startModule('app.jsx');
    expect(typeText(createGrid(2), { library, afterwards }).found).toEqual([]);
  });
});

test('a saved trace has the finding without credentials, and an anonymized one has no source text', async () => {
  const { trace, found } = typeText(
    createApp("return <Child value={{ limit, password: 'hunter2-hunter2' }} />;"),
  );
  const [plain, masked, anonymized] = await Promise.all(
    [{ maskCredentials: false }, {}, { anonymize: true }].map((options) => serializeTrace(trace, options)),
  );
  expect(findings(await parseTrace(plain))).toEqual(found);
  expect(getTitles(findings(await parseTrace(masked)))).toEqual(getTitles(found));
  expect(masked).not.toContain('hunter2');
  expect(anonymized).not.toMatch(/hunter2|limit|app\.jsx/);
});
