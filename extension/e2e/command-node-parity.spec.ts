// A differential test of Node's runtime features: each program runs under plain Node and under `lru-lens run`.
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ROOT } from '../../scripts/paths.js';
import { CommandProject } from './harness/command-project.js';
import { DESCENDANT_PROGRAMS, FIB } from './harness/descendant-programs.js';
import { INSTALL_TIMEOUT_MS } from './harness/installed-package.js';
import { expect, test } from './harness/test.js';

const FIB_ROW = /\nfib +27 +29 /;
const TSX = `--import=${pathToFileURL(join(ROOT, 'node_modules/tsx/dist/loader.mjs'))}`;

const PRINT_PROCESS = `
  Promise.resolve().then(() => console.log('microtask')); process.nextTick(console.log, 'tick');
  console.log(process.argv, process.argv0, process.execArgv, process.env, process.sourceMapsEnabled, process.exitCode);`;
const PRINT_COMMONJS = `${PRINT_PROCESS} console.log(require.main === module, module.id, module.parent, this === exports, require('fs').readFileSync(0, 'utf8'));`;
const PRINT_MODULE = `${PRINT_PROCESS} console.log(import.meta.main, import.meta.url, process.mainModule, this);`;
/** The throw is after an edit on the same line. Node's own frames differ in how the entry point was started. */
const PRINT_STACK = `
  const cache = {}; function f(n) { if (n in cache) return cache[n]; if (n === 0) throw new Error('zero'); return (cache[n] = f(n - 1)); }
  try { f(2); } catch (error) { console.log(error.stack.split('\\n').slice(0, 5)); }`;
const FOREIGN_MAP = `\n//# sourceMappingURL=data:application/json;base64,${btoa(JSON.stringify({ version: 3, sources: ['original.ts'], names: [], mappings: 'AAyCA' }))}`;
const THROW_IN_MAPPED_FILE = `${FIB} console.log(/\\w+\\.[jt]s:\\d+/.exec(new Error().stack)[0]);${FOREIGN_MAP}`;
const CONDITIONAL_PACKAGE = {
  'node_modules/conditional/package.json':
    '{ "type": "module", "exports": { "browser": "./browser.js", "import": "./import.js" } }',
  'node_modules/conditional/browser.js': "export const target = 'browser';",
  'node_modules/conditional/import.js': "export const target = 'import';",
};

/** The first file is the entry point. Unless `isRecorded` is false, the report must have the row of FIB. */
const PROGRAMS = {
  'the process of a CommonJS script': { files: { 'main.js': FIB + PRINT_COMMONJS } },
  'the process of an ES module': { files: { 'main.mjs': FIB + PRINT_MODULE } },
  'syntax detection': { files: { 'main.js': FIB + PRINT_MODULE } },
  'syntax detection of a top-level await': {
    files: { 'main.js': `${FIB} await 0; console.log(typeof require);` },
  },
  'a script with a hashbang and no extension': {
    files: { main: `#!/usr/bin/env node\n${FIB}${PRINT_COMMONJS}` },
  },
  'a symlinked entry point': {
    files: { 'real/main.js': `${FIB} console.log(__filename, process.argv[1]);` },
    link: 'link.js',
  },
  'require(esm), imported CommonJS and JSON': {
    files: {
      'main.mjs': `import { a, cacheKeys } from './a.cjs'; import data from './data.json' with { type: 'json' }; console.log(a, cacheKeys, data);`,
      'a.cjs': `${FIB} exports.a = require('./b.mjs'); exports.cacheKeys = [typeof require.cache, typeof require.extensions];`,
      'b.mjs': 'export default import.meta.main;',
      'data.json': '[1]',
    },
  },
  'a missing module': {
    files: {
      'main.js': `${FIB} try { require('./absent'); } catch (error) { console.log(error.code, error.requireStack); }`,
    },
  },
  'fork and a worker, in TypeScript': {
    files: {
      'main.js': `${FIB}
        new (require('worker_threads').Worker)(__dirname + '/child.ts').on('exit', () => require('child_process').fork(__dirname + '/child.ts'));`,
      'child.ts':
        'const options: string[] = process.execArgv; console.log(options, process.env.LRU_LENS_RUN);',
    },
  },
  ...DESCENDANT_PROGRAMS,
  'an unsettled top-level await': { files: { 'main.mjs': `${FIB} await new Promise(() => {});` }, code: 13 },
  'process.exit in an exit listener': {
    files: { 'main.js': `${FIB} process.on('exit', () => process.exit(4));` },
    code: 4,
  },
  'a signal to itself': {
    files: { 'main.js': `${FIB} process.kill(process.pid); console.log('survived');` },
    code: null,
  },
  SIGKILL: { files: { 'main.js': `process.kill(process.pid, 'SIGKILL');` }, code: null, isRecorded: false },
  'a stack trace in CommonJS': { files: { 'main.js': FIB + PRINT_STACK } },
  'a stack trace in an ES module': { files: { 'main.mjs': FIB + PRINT_STACK } },
  'a stack trace in TypeScript': { files: { 'main.mts': `${FIB} let typed: number; ${PRINT_STACK}` } },
  "a file's own source map, unused": { files: { 'main.js': THROW_IN_MAPPED_FILE } },
  "a file's own source map, enabled": {
    files: { 'main.js': THROW_IN_MAPPED_FILE },
    nodeOptions: '--enable-source-maps',
  },
  '--conditions': {
    files: {
      'main.ts': `import { target } from 'conditional'; ${FIB} console.log(target);`,
      ...CONDITIONAL_PACKAGE,
    },
    nodeOptions: '--conditions=browser',
  },
  'a --require preload': {
    files: {
      'main.js': `${FIB}${PRINT_COMMONJS} console.log(preloaded); process.exitCode = 3;`,
      'preload.cjs': "console.log((globalThis.preloaded = 'preload'));",
    },
    nodeOptions: '--require ./DIRECTORY/preload.cjs',
    code: 3,
  },
  'an --import preload': {
    files: {
      'main.mjs': `${FIB}${PRINT_MODULE} await new Promise(() => {});`,
      'preload.mjs': "console.log('preload');",
    },
    nodeOptions: '--import ./DIRECTORY/preload.mjs',
    code: 13,
  },
  'a preload and an uncaught exception': {
    files: { 'main.js': `${FIB} throw new Error('on purpose');`, 'preload.cjs': "console.log('preload');" },
    execArgv: ['-r', './DIRECTORY/preload.cjs'],
    code: 1,
  },
  "a preload's resolve hook": {
    files: {
      'main.ts': `import { unused } from 'alias'; ${FIB} console.log(typeof require);`,
      'hooks.cjs': `require('module').registerHooks({ resolve: (specifier, context, next) => next(specifier.replace(/^alias$/, './aliased.ts'), context) });`,
      'aliased.ts': "console.log('side effect'); export const unused: number = 1;",
    },
    nodeOptions: '-r ./DIRECTORY/hooks.cjs',
  },
  'asynchronous module hooks': {
    files: {
      'main.mjs': `import { register } from 'node:module'; register('./hooks.mjs', import.meta.url); console.log((await import('./a.txt')).default, (await import('./b.cjs')).default); ${FIB}`,
      'hooks.mjs': `export const load = (url, context, next) => url.endsWith('.txt') ? { format: 'module', source: 'export default 1', shortCircuit: true } : next(url, context);`,
      'a.txt': '',
      'b.cjs': 'module.exports = typeof require.cache;',
    },
  },
  'a require.extensions handler': {
    files: {
      'main.js': `${FIB} require.extensions['.ts'] = (module) => { module.exports = 'handled'; }; console.log(require('./a.ts'));`,
      'a.ts': 'export enum A {}',
    },
  },
  'tsx with an ES module': {
    files: { 'main.mts': `enum Mode { A }\n${FIB} console.log(Mode.A); ${PRINT_STACK}` },
    nodeOptions: TSX,
    row: /\nfib +27 +29 .*main\.mts:2\n/,
  },
  'tsx with CommonJS': {
    files: { 'main.ts': `enum Mode { A }\n${FIB} console.log(Mode.A, require.main === module);` },
    nodeOptions: TSX,
    row: /main\.ts is not instrumented, because another module loader/,
  },
  '--no-require-module': { files: { 'main.js': FIB + PRINT_COMMONJS }, nodeOptions: '--no-require-module' },
  'an inherited descriptor': {
    files: { 'main.js': `${FIB} console.log(require('fs').readFileSync(3, 'utf8'));`, 'input.txt': 'text' },
    shell: 'exec "$@" 3< DIRECTORY/input.txt',
  },
  'an IPC channel': {
    files: {
      'main.js': `${FIB} process.send('sent');`,
      'parent.js': `require('child_process').fork(process.argv[3], process.argv.slice(4)).on('message', (message) => console.log(message));`,
    },
    shell: 'exec "$1" DIRECTORY/parent.js "$@"',
  },
  'TypeScript as an ES module: strict mode, a top-level await, the import condition and an unused import': {
    files: {
      'main.ts': `import { target } from 'conditional'; import { unused } from './awaits.ts'; ${FIB}
        try { undeclared = 1; } catch { console.log('strict', target, typeof require); }`,
      'awaits.ts': "console.log('side effect'); export const unused: number = await 1;",
      ...CONDITIONAL_PACKAGE,
    },
  },
  'TypeScript as CommonJS': {
    files: {
      'main.ts': `${FIB} const a: number = require('./a.cts'); ${PRINT_COMMONJS} console.log(a);`,
      'a.cts': 'module.exports = 1 as number;',
    },
  },
  'TypeScript beside its compiled output, and tsconfig.json': {
    files: {
      'main.ts': `import { origin } from './a.js'; ${FIB} class A { field?: number } console.log(origin, new A(), String(A));`,
      'a.js': "export const origin = 'js';",
      'a.ts': "export const origin = 'ts';",
      'tsconfig.json': '{ "compilerOptions": { "useDefineForClassFields": false } }',
    },
  },
};

let project: CommandProject;
test.beforeAll(() => {
  test.setTimeout(INSTALL_TIMEOUT_MS);
  project = new CommandProject();
  project.writeBare({ 'package.json': '{}' });
  symlinkSync(join(ROOT, 'node_modules'), join(project.bare, 'node_modules'), 'junction');
});
test.afterAll(() => project?.remove());
test.skip(process.platform === 'win32', 'The programs use POSIX signals and a shell.');

for (const [index, [title, program]] of Object.entries(PROGRAMS).entries()) {
  test(`${title} runs as under plain Node`, async () => {
    const {
      files,
      link,
      nodeOptions,
      execArgv = [],
      shell,
      code = 0,
      isRecorded = true,
      row = FIB_ROW,
    } = program;
    const directory = `program-${index}`;
    const expandDirectory = (text) => text?.replaceAll('DIRECTORY', directory);
    const [entry] = Object.keys(files);
    const allFiles = Object.entries({ 'package.json': '{}', ...files });
    project.writeBare(Object.fromEntries(allFiles.map(([name, text]) => [join(directory, name), text])));
    if (link) symlinkSync(entry, join(project.bare, directory, link));
    const runNode = (...command) => {
      const prefix = shell ? ['/bin/sh', '-c', expandDirectory(shell), 'sh'] : [];
      const args = [
        process.execPath,
        ...execArgv.map(expandDirectory),
        ...command,
        join(directory, link ?? entry),
        '-n',
        'a b',
      ];
      return project.spawn([...prefix, ...args], 'input', { NODE_OPTIONS: expandDirectory(nodeOptions) })
        .exited;
    };
    const [{ stderr: plainError, ...expected }, { stderr, ...actual }] = await Promise.all([
      runNode(),
      runNode(project.command, 'run'),
    ]);
    expect(expected.code, plainError).toBe(code);
    expect(actual, stderr).toEqual(expected);
    const removePid = (text) => text.replaceAll(/\(node:\d+\)/g, '');
    if (code === 0) expect(removePid(stderr.split('\n── LRU Lens')[0])).toBe(removePid(plainError));
    if (isRecorded) expect(stderr).toMatch(row);
  });
}

/** The smallest functions, since they lose the largest fraction of their depth. */
const RECURSIONS = {
  'a table': 'const memo = []; function f(n) { depth = n; return (memo[n] ??= f(n + 1)); }',
  'a Map table':
    'const memo = new Map(); function f(n) { depth = n; if (!memo.has(n)) memo.set(n, f(n + 1)); return memo.get(n); }',
  ...Object.fromEntries(
    Object.entries({
      lodash: "require('lodash').memoize",
      'memoize-one': "require('memoize-one').default",
      '@emotion/memoize': "require('@emotion/memoize').default",
      'fast-memoize': "require('fast-memoize')",
      memoizee: "require('memoizee')",
      reselect: "require('reselect').weakMapMemoize",
      'lru-lens': "require('../../app/node_modules/lru-lens/dist/lib/runtime/index.js').memoize",
    }).map(([name, memoize]) => [name, `const f = ${memoize}((n) => { depth = n; return f(n + 1); });`]),
  ),
};

for (const [name, source, execArgv = []] of [
  ...Object.entries(RECURSIONS),
  ['lodash with --stack-size', RECURSIONS.lodash, ['--stack-size=1500']],
]) {
  test(`a recursion through ${name} is at least as deep as under plain Node`, async () => {
    project.writeBare({
      'depth/main.js': `let depth; ${source} try { f(0); } catch { console.log(String(depth)); }`,
    });
    const runNode = (...command) =>
      project.spawn([process.execPath, ...execArgv, ...command, 'depth/main.js']).exited;
    const [plain, instrumented] = await Promise.all([runNode(), runNode(project.command, 'run')]);
    expect(Number(plain.stdout), plain.stderr).toBeGreaterThan(1000);
    expect(instrumented.stderr).toMatch(/\nf +0 /);
    expect(Number(instrumented.stdout)).toBeGreaterThanOrEqual(Number(plain.stdout));
  });
}
