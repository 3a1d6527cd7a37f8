import { execSync } from 'node:child_process';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import packageJson from '../../package.json' with { type: 'json' };
import { CommandProject } from './harness/command-project.js';
import { INSTALL_TIMEOUT_MS } from './harness/installed-package.js';
import { expectKeys } from './harness/panel-checks.js';
import { expect, test } from './harness/test.js';

/** fib(30) has 27 hits and 29 misses. */
const FIB = `const memo = {}; function fib(n) { if (n < 2) return n; if (n in memo) return memo[n]; return (memo[n] = fib(n - 1) + fib(n - 2)); }`;
const FIB_ROW = /\nfib +27 +29 /;

let project: CommandProject;
test.beforeAll(() => {
  test.setTimeout(INSTALL_TIMEOUT_MS);
  project = new CommandProject();
  project.writeBare({ 'package.json': '{}' });
});
test.afterAll(() => project?.remove());

test('the package installs the command', () => {
  const version = execSync('npx --no -- lru-lens --version', { cwd: project.directory, encoding: 'utf8' });
  expect(version).toBe(`${packageJson.version}\n`);
});

test('CommonJS keeps its input, arguments, order of callbacks and exit code, and its dependency is watched', async () => {
  const files = {
    'main.js': `Promise.resolve().then(() => console.log('promise')); process.nextTick(console.log, 'tick');
      console.log(require('fs').readFileSync(0, 'utf8'), process.argv.slice(2), process.execArgv, require.main === module);
      process.on('exit', () => require('numbers')(30)); process.exitCode = 7;`,
    'node_modules/numbers/index.js': `${FIB} module.exports = fib;`,
  };
  const { stdout, stderr, code } = await project.run(files, ['-n', '--', '--html'], 'input');
  expect([stdout, code]).toEqual([`input [ '-n', '--html' ] [] true\ntick\npromise\n`, 7]);
  expect(stderr).toMatch(/\nfib +27 +29 .* numbers\n/);
});

test('with no cache, the report says what was scanned and skipped', async () => {
  const { stderr } = await project.run({
    'scan.js': `const memo = {};
      function* walk(n) { if (n in memo) return memo[n]; return (memo[n] = n < 1 ? 0 : yield* walk(n - 1)); }`,
  });
  expect(stderr).toContain('Scanned 1 file, and the dependencies:\n  - scan.js\n');
  expect(stderr).toContain('Skipped:\n  - scan.js:2: walk has a memo table, but it is a generator.\n');
  expect(stderr).toMatch(/Unsupported patterns:\n.*bottom-up loop/);
});

test('a module with its own copy of the package is watched, in import and require alike', async () => {
  cpSync(project.getPath('node_modules/lru-lens'), join(project.bare, 'own/node_modules/lru-lens'), {
    recursive: true,
  });
  const { stderr } = await project.run({
    'own/main.mjs': `import { memoize } from 'lru-lens'; import './other.cjs'; const twice = memoize((n) => n * 2); twice(1); twice(1);`,
    'own/other.cjs': `const users = new (require('lru-lens').LruCache)(); users.get(1);`,
  });
  expect(stderr).toMatch(/twice +1 +1 .* own\/main.mjs:1\nusers +0 +1 .* own\/other.cjs:1\n/);
});

for (const [name, type, decorators] of [
  ['CommonJS', 'commonjs', true],
  ['a module', 'module', false],
]) {
  test(`TypeScript runs as ${name}, and a stack names its line and column`, async () => {
    const compilerOptions = { experimentalDecorators: decorators, paths: { '@/*': ['./lib/*'] } };
    const { stdout, stderr, code } = await project.run({
      [`${type}/main.ts`]: [
        `import { memoized } from 'lru-lens'; import { Mode, type Shape } from './lib/mode.js';`,
        `import { fib } from './lib'; import { one } from '@/one.cjs';`,
        `const count = (...args: unknown[]): void => console.log(args.length);`,
        `class Box { constructor(private side: number) {} @count @memoized area(): Shape { return this.side ** 2; } }`,
        `console.log(Mode.B, fib(30), new Box(3).area(), one, typeof require === 'function' && require.main === module);`,
        `const fail = (why: string): never => { throw new Error(why); }; fail('on purpose');`,
      ].join('\n'),
      [`${type}/lib/mode.ts`]: 'export enum Mode { A, B } export type Shape = number;',
      [`${type}/lib/index.ts`]: `${FIB} export { fib };`,
      [`${type}/lib/one.cts`]: 'export const one: number = 1;',
      [`${type}/package.json`]: JSON.stringify({ type }),
      [`${type}/tsconfig.json`]: JSON.stringify({ compilerOptions }),
    });
    expect([stdout, code], stderr).toEqual([
      `${decorators ? 3 : 2}\n1 832040 9 1 ${type === 'commonjs'}\n`,
      1,
    ]);
    expect(stderr).toMatch(/at fail \(.*main\.ts:6:46\)/);
    expect(stderr).toMatch(FIB_ROW);
    expect(stderr).toMatch(/\nBox.area +0 +1 /);
  });
}

test('TypeScript with a top-level await needs no package.json, and a syntax error names its location', async () => {
  expect((await project.run({ 'await.ts': 'console.log(await (1 as number));' })).stdout).toBe('1\n');
  expect((await project.run({ 'bad.ts': '\nconst a: = 1;' })).stderr).toMatch(
    /SyntaxError: .*\n.*bad\.ts:2:10/,
  );
});

const TYPESCRIPT_BEYOND_NODE = {
  'a type imported without `type`': {
    'main.ts': "import { Shape, one } from './lib.ts'; const a: Shape = one; console.log('' + a);",
  },
  'a re-exported type': {
    'main.ts': "import { one } from './barrel.ts'; console.log('' + one);",
    'barrel.ts': "export { Shape, one } from './lib.ts';",
  },
  'a package that has only types': {
    'main.ts': "import { A } from 'types-only'; const a: A = '1'; console.log(a);",
  },
  'a named import from CommonJS': {
    'main.ts': "import { one } from './dynamic.cjs'; console.log(one);",
    'dynamic.cjs': "Object.assign(exports, { one: '1' });",
  },
  'JSON with no import attribute': {
    'main.ts': "import one from './one.json'; console.log(one);",
    'one.json': '"1"',
  },
  '`import` beside `require.main`': {
    'main.ts': "import { one } from './lib.ts'; if (require.main === module) console.log('' + one);",
  },
  '`import` in a CommonJS package': {
    'main.ts': "import { one } from './lib.ts'; console.log('' + one);",
    'package.json': '{ "type": "commonjs" }',
  },
  'a `require` with no extension': { 'main.ts': "console.log('' + require('./lib').one);" },
  'an enum that JavaScript imports': {
    'main.mjs': "import { Mode } from './mode.ts'; console.log('' + Mode.B);",
    'mode.ts': 'export enum Mode { A, B }',
  },
  'TypeScript in node_modules': {
    'main.ts': "import { one } from 'typed/one.ts'; console.log(one);",
    'node_modules/typed/one.ts': "export const one: string = '1';",
  },
  JSX: {
    'main.tsx':
      'const React = { createElement: (_: string, __: null, text: string) => text }; console.log(<b>1</b>);',
  },
};

for (const [index, [title, files]] of Object.entries(TYPESCRIPT_BEYOND_NODE).entries()) {
  test(`TypeScript that Node rejects is compiled: ${title}`, async () => {
    const allFiles = Object.entries({
      ...files,
      'lib.ts': 'export type Shape = number; export const one = 1;',
    });
    const { stdout, stderr, code } = await project.run(
      Object.fromEntries(allFiles.map(([name, text]) => [`beyond-${index}/${name}`, text])),
    );
    expect([stdout, code], stderr).toEqual(['1\n', 0]);
  });
}

for (const name of ['quoted.js', 'quoted.mjs', 'quoted.mts']) {
  test(`an uncaught exception quotes the original line of ${name}`, async () => {
    const line =
      'function f(n) { if (n in memo) return memo[n]; if (n < 0) throw new Error("negative"); return (memo[n] = f(n - 1)); }';
    const { stderr } = await project.run({ [name]: `const memo = {};\n${line}\nf(1);` });
    expect(stderr).toContain(`${name}:2\n${line}\n`);
  });
}

for (const [name, exitStatement, code, message] of [
  ['process.exit', 'process.exit(3)', 3, /exit code 3/],
  ['an unhandled rejection', 'Promise.reject(new Error("no"))', 1, /uncaught exception, exit code 1/],
  [
    'a deep recursion',
    'const m = []; function down(n) { if (m[n] !== undefined) return m[n]; return (m[n] = down(n + 1) + 1); } down(0)',
    1,
    /recursion depth of [\d,]+, with no cycle\n +down\(0\) → down\(1\)/,
  ],
  [
    'a cycle',
    'const m = []; function f(n) { if (m[n] !== undefined) return m[n]; return (m[n] = f((2 * n) % 7) + 1); } f(1)',
    1,
    /Infinite recursion[\s\S]*f\(1\) → f\(2\) → f\(4\) → f\(1\)/,
  ],
  [
    'a deadlock',
    `{ const load = require('lru-lens').memoize(async (name) => { await null; return await load(name === 'a' ? 'b' : 'a'); }); load('a'); }
    require('v8').setFlagsFromString('--expose-gc'); setTimeout(require('vm').runInNewContext('gc')); setTimeout(() => {}, 50)`,
    0,
    /load: (?:Possible d|D)eadlock: async calls .*each other[\s\S]*load\("a"\).*load\("b"\)/,
  ],
]) {
  test(`the report follows ${name}`, async () => {
    const result = await project.run({ 'ends.js': `${FIB} fib(30);\n${exitStatement};` });
    expect(result).toMatchObject({ code, stderr: expect.stringMatching(message) });
    expect(result.stderr).toMatch(FIB_ROW);
  });
}

test('--verify finds an entry that a changed variable left stale', async () => {
  const source = `let rate = 2; const price = require('lru-lens').memoize((n) => n * rate); price(5); rate = 3; price(5);`;
  expect((await project.run({ 'stale.js': source }, ['--verify'])).stderr).toContain(
    'price(5): it is stored as 10, and now gives 15',
  );
});

test('--verify finds a table that two inputs share, and otherwise points to the recurrence', async () => {
  const createSource = (reset) => `const memo = [];
    function sum(list) { ${reset} const from = (i) => (i >= list.length ? 0 : (memo[i] ??= list[i] + from(i + 1))); return from(0); }
    sum([1, 2, 3]), sum([4, undefined]);`;
  const shared = await project.run({ 'shared.js': createSource('') }, ['--verify']);
  expect(shared.stderr).toMatch(
    /Shared memo table[\s\S]*--verify found that the cache changes a result of from\./,
  );
  const { stderr } = await project.run({ 'reset.js': createSource('memo.length = 0;') }, ['--verify']);
  expect(stderr.replace(/\s+/g, ' ')).toMatch(
    /All 2 calls return the same.* first call to return that was from\(1\)/,
  );
});

test('--verify reports an entry whose arguments were collected as unknown, not stale', async () => {
  const source = `const memo = {}; function sum(n, item) { if (n in memo) return memo[n]; return (memo[n] = n ? item.price + sum(n - 1, item) : 0); }
    sum(3, { price: 2 }); require('v8').setFlagsFromString('--expose-gc'); setTimeout(require('vm').runInNewContext('gc'));`;
  const { stderr } = await project.run({ 'lost.js': source }, ['--verify']);
  expect(stderr).toMatch(/--verify checked only 0 of 4 entries[\s\S]*No findings/);
});

test('a run too long to record is still counted exactly', async () => {
  const source = `const { LruCache } = require('lru-lens'); ${FIB}
    const pages = new LruCache({ maxSize: 2 });
    for (let index = 0; index < 60000; index++) { pages.get(index >> 1) ?? pages.set(index >> 1, 1); if (index === 49999) pages.clear(); }
    fib(30); for (let index = 0; index < 200000; index++) fib(30);`;
  const { stderr } = await project.run({ 'long.js': source }, ['--max-events', '1000']);
  expect(stderr).toMatch(/\npages +30,000 +30,000 +50\.0% +29,996 /);
  expect(stderr).toMatch(/\nfib +200,027 +29 [\s\S]*stopped at its limit/);
});

test.describe('Ctrl+C', () => {
  test.skip(process.platform === 'win32', 'Windows has no process groups to signal');

  async function interruptScript(source, isGroup = true, variables = {}) {
    project.writeBare({ 'stuck.js': `${FIB} fib(30);\n${source}` });
    const { child, waitForOutput, exited } = project.start(['run', 'stuck.js'], '', variables);
    await waitForOutput('ready');
    process.kill(isGroup ? -child.pid : child.pid, 'SIGINT');
    const result = await exited;
    expect(result.stderr).toMatch(FIB_ROW);
    return result;
  }

  test('stops a loop that never yields, and reports its location', async () => {
    const { stderr, signal } = await interruptScript(
      `const wait = require('lru-lens').memoize(function spin(n) {\nconsole.log('ready'); for (;;); });\nwait(4);`,
    );
    expect(signal).toBe('SIGINT');
    expect(stderr).toMatch(
      /Interrupted in spin \(stuck.js:\d\)\n.*stuck.js:4.*\n +Calls in progress: wait\(4\)/,
    );
  });

  test('stops an exponential recursion, and reports that it is not memoized', async () => {
    const { stderr } = await interruptScript(
      `const slow = (n) => (n < 2 ? n : slow(n - 1) + slow(n - 2)); slow(20); console.log('ready'); slow(80);`,
    );
    expect(stderr).toMatch(
      /Recursion with no cache +Calls +Distinct arguments +Source\n *slow +[\d,]{6,} +\d\d /,
    );
    expect(stderr).toMatch(/slow: Not memoized: [\d,]{6,} calls for \d\d distinct arguments/);
  });

  test('stops a loop in a script that shares the process of a preload', async () => {
    const variables = { NODE_OPTIONS: '--import=data:text/javascript,' };
    const result = await interruptScript(
      `console.log('ready'); (function spin() { for (;;); })();`,
      true,
      variables,
    );
    expect(result).toMatchObject({
      signal: 'SIGINT',
      stderr: expect.stringMatching(/ in spin \(stuck.js:2\)/),
    });
  });

  test('stops a script that is idle', async () => {
    const idle = await interruptScript(`setInterval(() => {}, 1000); console.log('ready');`);
    expect(idle).toMatchObject({ signal: 'SIGINT', stderr: expect.stringContaining('interrupted') });
  });

  test("reaches the script's own handler, also when it is sent to the command alone", async () => {
    const source = `process.on('SIGINT', () => process.exit(5)); setInterval(() => {}, 1000); console.log('ready');`;
    expect([(await interruptScript(source)).code, (await interruptScript(source, false)).code]).toEqual([
      5, 5,
    ]);
  });
});

test('another signal to the command reaches the script', async () => {
  test.skip(process.platform === 'win32', 'Windows has no SIGUSR2');
  project.writeBare({
    'signal.js': `process.on('SIGUSR2', () => process.exit(6)); setInterval(() => {}, 1000); console.log('ready');`,
  });
  const { child, waitForOutput, exited } = project.start(['run', 'signal.js']);
  await waitForOutput('ready');
  child.kill('SIGUSR2');
  expect((await exited).code).toBe(6);
});

test("a store's records survive a switch between plain Node and the command", async () => {
  project.write({
    'stored.mjs': `import { memoize } from 'lru-lens'; import { fileStore } from 'lru-lens/persist/node';
      const load = memoize(async (n) => { console.log('computed'); return await n; }, { name: 'load', store: fileStore(import.meta.dirname + '/store') });
      await load(1); await load.cacheFlush();`,
  });
  expect(project.runNode('stored.mjs')).toBe('computed');
  expect(await project.start(['run', project.getPath('stored.mjs')]).exited).toMatchObject({
    code: 0,
    stdout: '',
  });
});

test('a saved trace has no credentials, and with --anonymize no keys', async () => {
  const files = { 'secret.js': `require('lru-lens').memoize((url) => url.length)('/orders?token=hunter2');` };
  const saveTrace = async (...args) => {
    await project.run(files, ['--trace', 'secret.jsonl', ...args]);
    const text = readFileSync(join(project.bare, 'secret.jsonl'), 'utf8');
    return [text.includes('/orders'), text.includes('hunter2')];
  };
  expect(await saveTrace()).toEqual([true, false]);
  expect(await saveTrace('--anonymize')).toEqual([false, false]);
});

test('a saved trace is reported on, and both commands write a page that opens offline', async ({ plain }) => {
  const source = `const echo = require('lru-lens').memoize((text) => text); echo('</script>'); echo('b'); echo('b');`;
  await project.run({ 'saved.js': source }, ['--trace', 'saved.jsonl.gz', '--html', 'run.html']);
  const { stdout } = await project.start(['report', 'saved.jsonl.gz', '--json']).exited;
  expect(JSON.parse(stdout).caches).toMatchObject([
    { name: 'echo', hits: 1, misses: 2, place: { file: 'saved.js' } },
  ]);
  const piped = await project.start(['report', '--html', 'log.html', '--check'], 'a\n</script>\na\n').exited;
  expect(piped).toMatchObject({
    code: 0,
    stderr: expect.stringMatching(/^Credentials are masked: .*\n$/),
    stdout: expect.stringMatching(/99% of possible hits +2 +33\.3%/),
  });

  const openHtmlFile = (name) => plain.openPage({ url: pathToFileURL(join(project.bare, name)).href });
  await expectKeys(await openHtmlFile('run.html'), ['echo("b")', 'echo("</script>")']);
  await expectKeys(await openHtmlFile('log.html'), ['a', '</script>']);
});

test('an error is one escaped line and exit code 2, and a closed stdout is no error', async () => {
  const table = await project.start(['report'], 'user,\x9b2J\u202e\na,b\n').exited;
  expect(table).toMatchObject({
    code: 2,
    stdout: '',
    stderr: expect.stringMatching(/^lru-lens: .*\\u009b2J\\u202e.*\n$/),
  });
  const replacing = await project.run({ 'kept.js': '1' }, ['--trace', './kept.js']);
  expect([replacing.code, readFileSync(join(project.bare, 'kept.js'), 'utf8')]).toEqual([2, '1']);

  const { child, exited } = project.start(['report'], 'a\n');
  child.stdout.destroy();
  expect(await exited).toMatchObject({ code: 0, stderr: '' });
});
