// Programs with workers and child processes, for the comparison of `lru-lens run` with plain Node.

/** Makes the transform edit the file. It has 27 hits and 29 misses. */
export const FIB = `const memo = {}; function fib(n) { if (n < 2) return n; if (n in memo) return memo[n]; return (memo[n] = fib(n - 1) + fib(n - 2)); } fib(30);`;

/** The row of FIB after it has run in `threadCount` threads. */
const createRowPattern = (threadCount: number): RegExp =>
  new RegExp(`\\nfib +${27 * threadCount} +${29 * threadCount} `);

const PRINT_OPTIONS = `console.log(process.execArgv, process.argv.slice(2), process.env.NODE_OPTIONS, Object.keys(process.env).filter((name) => name.startsWith('LRU_LENS_P')));`;

const SECTION = {
  offset: { line: 0, column: 0 },
  map: { version: 3, sources: ['app/page.js'], names: [], mappings: 'AAyCA' },
};
const INDEX_MAP_COMMENT = `\n//# sourceMappingURL=data:application/json;base64,${btoa(JSON.stringify({ version: 3, sources: [], sections: [SECTION] }))}`;

export const DESCENDANT_PROGRAMS = {
  'a forked child, with its messages and exit code': {
    files: {
      'main.js': `const child = require('child_process').fork(__dirname + '/child.js', ['a'], { execArgv: ['--no-warnings'], env: { NODE_OPTIONS: '--no-deprecation' } });
        child.on('message', (message) => { console.log(message); child.disconnect(); }).on('exit', (code) => console.log(code, child.spawnargs.slice(1, 2))).send('ping');`,
      'child.js': `${FIB} ${PRINT_OPTIONS} process.once('message', (message) => process.send({ message })); process.exitCode = 5;`,
    },
  },
  'synchronous children, directly and through a shell': {
    files: {
      'main.mjs': `import { execFileSync, execSync, spawnSync } from 'node:child_process';
        const path = import.meta.dirname + '/child.js';
        console.log(spawnSync(process.execPath, [path], { encoding: 'utf8' }).stdout, String(execSync(\`"\${process.execPath}" "\${path}"\`)));
        try { execFileSync(process.execPath, [path, 'fail']); } catch (error) { console.log(error.message, error.status); }`,
      'child.js': `${FIB} ${PRINT_OPTIONS} if (process.argv[2]) process.exit(3);`,
    },
    row: createRowPattern(3),
  },
  'workers with each kind of options, and a nested one': {
    files: {
      'main.mjs': `import { once } from 'node:events'; import { SHARE_ENV, Worker } from 'node:worker_threads';
        class Subclass extends Worker {}
        for (const options of [undefined, { execArgv: [] }, { env: { A: '1' }, workerData: true }, { env: SHARE_ENV }]) {
          const worker = new Subclass(new URL('./worker.js', import.meta.url), options);
          console.log(await once(worker, 'exit'), worker instanceof Worker);
        }`,
      'worker.js': `${FIB} ${PRINT_OPTIONS} const { Worker, workerData } = require('worker_threads'); if (workerData) new Worker(__filename);`,
    },
    row: createRowPattern(5),
  },
  'a worker and a child that are terminated after their result': {
    files: {
      'main.js': `const worker = new (require('worker_threads').Worker)(__dirname + '/busy.js');
        worker.on('message', () => worker.terminate()).on('exit', (code) => {
          const child = require('child_process').fork(__dirname + '/busy.js');
          child.on('message', () => child.kill()).on('exit', (_, signal) => console.log(code, signal));
        });`,
      'busy.js': `${FIB} process.send?.(1); require('worker_threads').parentPort?.postMessage(1); for (;;);`,
    },
    row: /\nfib +54 +58 [\s\S]*2 workers or child processes were terminated/,
  },
  'a child that loads a Turbopack chunk with an index source map': {
    files: {
      'main.js': `require('child_process').fork(__dirname + '/child.js');`,
      'child.js': `require('./node_modules_chunk.js')[1]({}); require('./mapped.js');`,
      'node_modules_chunk.js': `module.exports = ['app', (__turbopack_context__) => { ${FIB} console.log(fib(1)); }];${INDEX_MAP_COMMENT}`,
      'mapped.js': FIB.replaceAll('fib', 'other') + INDEX_MAP_COMMENT,
    },
    row: /\nfib +27 +29 .*app\/page\.js:42\n/,
  },
  'a socket that only its user can reach': {
    files: {
      'main.js': `${FIB} const { socketPath } = JSON.parse(String(require('child_process').execSync('printf %s "$LRU_LENS_PARENT"')) || '{}');
        console.log(socketPath ? require('fs').statSync(require('path').dirname(socketPath)).mode & 0o77 : 0);`,
    },
  },
  'a cluster': {
    files: {
      'main.js': `const cluster = require('cluster');
        if (cluster.isPrimary) for (const _ of [1, 2]) cluster.fork().on('listening', function () { this.disconnect(); }).on('exit', console.log);
        else { require('./fib.js'); require('http').createServer().listen(0, '127.0.0.1'); }`,
      'fib.js': FIB,
    },
    row: createRowPattern(2),
  },
  'a child that outlives the script': {
    files: {
      'main.js': `const child = require('child_process').fork(__dirname + '/child.js');
        child.on('message', () => process.exit());`,
      'child.js': `${FIB} process.send(1);
        process.on('disconnect', () => setTimeout(() => { require('./late.js'); require('child_process').fork(__dirname + '/late.js'); }, 1500));`,
      'late.js': `${FIB.replaceAll('fib', 'late')} setTimeout(() => console.log(late(40)), 50);`,
    },
  },
  'children that cannot be instrumented': {
    files: {
      'main.js': `${FIB} for (const option of ['--permission', '--no-require-module'])
        require('child_process').execFileSync(process.execPath, [option, '-e', ${JSON.stringify(PRINT_OPTIONS)}], { stdio: 'inherit' });`,
    },
  },
  'a deep recursion in a worker and a child': {
    files: {
      'main.js': `new (require('worker_threads').Worker)(__dirname + '/deep.js', { argv: [25000] })
        .on('exit', () => require('child_process').fork(__dirname + '/deep.js', [7000]));`,
      'deep.js': `const memo = []; function sum(n) { return n === 0 ? 0 : (memo[n] ??= sum(n - 1) + n); } console.log(sum(Number(process.argv[2])));`,
    },
    row: /\nsum +0 +32,000 /,
  },
  'a worker and a child beside a preload': {
    files: {
      'main.js': `new (require('worker_threads').Worker)(__dirname + '/child.js').on('exit', () => require('child_process').fork(__dirname + '/child.js'));`,
      'child.js': `${FIB} ${PRINT_OPTIONS}`,
      'preload.cjs': "console.log('preload');",
    },
    nodeOptions: '--require ./DIRECTORY/preload.cjs',
    row: createRowPattern(2),
  },
};
