// `lru-lens run` against plain Node, and the size of an install, with the package installed from its tarball.

import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { InstalledPackage } from '../extension/e2e/harness/installed-package.js';
import { formatInteger, formatRatio, startTable } from './report.js';

const ROUNDS = 5;
const ESLINT = 'node_modules/eslint/bin/eslint.js';

/** The edit distance of two seeded strings of 663 letters, which has 440,000 states. */
const createRecursion = (definition: string): string => `
  let seed = 1;
  const [a, b] = [0, 1].map(() => Array.from({ length: 663 }, () => (seed = (seed * 48271) % 2147483647) % 4));
  ${definition}
  console.log(distance(a.length, b.length));`;
const RECURRENCE =
  'Math.min(distance(i - 1, j) + 1, distance(i, j - 1) + 1, distance(i - 1, j - 1) + (a[i - 1] === b[j - 1] ? 0 : 1))';

const FILES = {
  'one-line.js':
    "import { memoize } from 'lru-lens'; const f = memoize((n) => n * 2); console.log(f(1) + f(1));",
  'table.js': createRecursion(`
    const memo = Array.from({ length: 664 }, () => Array(664).fill(-1));
    function distance(i, j) {
      if (i === 0 || j === 0) return i + j;
      if (memo[i][j] !== -1) return memo[i][j];
      return (memo[i][j] = ${RECURRENCE});
    }`),
  'memoize.js': createRecursion(`
    import { memoize } from 'lru-lens';
    const distance = memoize((i, j) => (i === 0 || j === 0 ? i + j : ${RECURRENCE}), { maxSize: Infinity });`),
  'eslint.config.js':
    "import js from '@eslint/js'; export default [js.configs.recommended, { rules: { 'no-undef': 'off' } }];",
};

const WORKLOADS: Record<string, string[]> = {
  'A one-line memoized script': ['one-line.js'],
  'A recursion with 440,000 states, in an array': ['table.js'],
  'The same with memoize': ['memoize.js'],
  'ESLint on one small file': [ESLINT, 'table.js'],
  "ESLint on its own linter's source": [ESLINT, '--no-inline-config', 'linter'],
};

function measureProcess(project: InstalledPackage, args: string[], candidate: string): number {
  // ESLint enables Node's compile cache in TMPDIR, where the candidates would invalidate each other's entries.
  const directory = project.getPath(`.cache-${candidate}`);
  mkdirSync(directory, { recursive: true });
  const env = { ...process.env, TMPDIR: directory, LRU_LENS_CACHE_DIR: directory };
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: project.directory, env });
  if (status !== 0) throw new Error(`node ${args.join(' ')} exited with ${status}:\n${stdout}${stderr}`);
  return performance.now() - start;
}

export function measureRunSpeed(): void {
  const project = new InstalledPackage('tarball', { packages: ['eslint@10.18.0', '@eslint/js@10.0.1'] });
  const command = [project.getPath('node_modules/.bin/lru-lens'), 'run'];
  const printRow = startTable('lru-lens run', [
    'Work',
    'Node, ms',
    'First run, ms',
    'Later runs, ms',
    'Ratio',
  ]);
  try {
    project.write(FILES);
    cpSync(project.getPath('node_modules/eslint/lib/linter'), project.getPath('linter'), { recursive: true });
    for (const [name, args] of Object.entries(WORKLOADS)) {
      const [plainTimes, runTimes]: number[][] = [[], []];
      for (let round = 0; round < ROUNDS; round++) {
        plainTimes.push(measureProcess(project, args, 'plain'));
        runTimes.push(measureProcess(project, [...command, ...args], 'run'));
      }
      const [plainTime, runTime] = [Math.min(...plainTimes), Math.min(...runTimes.slice(1))];
      printRow(
        name,
        ...[plainTime, runTimes[0], runTime].map(formatInteger),
        formatRatio(runTime / plainTime),
      );
    }
  } finally {
    project.remove();
  }
}

export function measureInstallSize(): void {
  const project = new InstalledPackage('tarball');
  try {
    const directory = project.getPath('node_modules');
    const files = readdirSync(directory, { recursive: true, encoding: 'utf8' }).map((name) =>
      statSync(join(directory, name)),
    );
    const bytes = files.reduce((sum, { blocks }) => sum + blocks * 512, 0);
    startTable('An install', ['Files and directories', 'MB on disk'])(
      formatInteger(files.length),
      (bytes / 2 ** 20).toFixed(1),
    );
  } finally {
    project.remove();
  }
}
