// What the build plugin costs a hand-written recursion: in depth, while it is counted, and while it is watched.

import { parseSync } from 'oxc-parser';
import { tablesPass, transform } from '../runtime/transform/index.js';
import { INSTRUMENTATION_SETUP, runInNewProcess } from './fresh-process.js';
import { computeMedian, formatInteger, formatRatio, startTable } from './report.js';

/** Each has a function `solve(size)` that makes a table and fills it. */
const PROGRAMS: Record<string, string> = {
  'Typed rows, two indexes': `function solve(size) {
    const f = Array.from({ length: size + 1 }, () => new Int32Array(size + 1).fill(-1));
    function paths(i, j) {
      if (!i || !j) return 1;
      if (f[i][j] !== -1) return f[i][j];
      return (f[i][j] = (paths(i - 1, j) + paths(i, j - 1)) % 1000003);
    }
    return paths(size, size);
  }`,
  'Array, `??=`': `function solve(size) {
    const f = [];
    const steps = (n) => (n < 3 ? 1 : (f[n] ??= (steps(n - 1) + steps(n - 2) + steps(n - 3)) % 1000003));
    return steps(size * 4);
  }`,
  'Map, string key': `function solve(size) {
    const memo = new Map();
    function paths(i, j) {
      if (!i || !j) return 1;
      const key = i + ',' + j;
      if (memo.has(key)) return memo.get(key);
      const count = (paths(i - 1, j) + paths(i, j - 1)) % 1000003;
      memo.set(key, count);
      return count;
    }
    return paths(size >> 1, size >> 1);
  }`,
};

const CHAINS: Record<string, string> = {
  'Early return':
    'const m = {}; function f(n) { if (n < 1) return 0; if (n in m) return m[n]; return (m[n] = f(n - 1) + 1); }',
  '`??=`': 'const m = []; const f = (n) => (m[n] ??= f(n - 1) + 1);',
  '`??=`, computed index': 'const m = []; const f = (n) => (m[n + 1] ??= f(n - 1) + 1);',
  'Map, `has` and `get`': `const m = new Map();
    function f(n) { if (m.has(n)) return m.get(n); const r = f(n - 1) + 1; m.set(n, r); return r; }`,
  'Field, Map': `const o = { m: new Map(), f(n) { if (!this.m.has(n)) this.m.set(n, this.f(n - 1) + 1); return this.m.get(n); } };
    const f = (n) => o.f(n);`,
};

function instrumentSource(source: string): string {
  const bindRuntime = (name: string): string => `const ${name} = lens;`;
  const { output } = transform(
    source,
    { path: 'a.js' },
    { parser: parseSync, passes: [tablesPass], bindRuntime },
  );
  if (!output) throw new Error('The plugin found no table in a benchmark.');
  return output.code;
}

function runScript(script: string): number[] {
  return runInNewProcess(INSTRUMENTATION_SETUP, script);
}

/** CPU milliseconds for each of the sources, in interleaved rounds. The first round, which warms them, is left out. */
function measureCpuTimes(sources: string[], size: number, iterations: number, between: string): number[] {
  const times = runScript(`(async () => {
    const solvers = [${sources.map((source) => `(() => { ${source}; return solve; })()`)}];
    const times = [];
    for (let round = 0; round < 6; round++) for (const solve of solvers) {
      ${between};
      const start = process.cpuUsage();
      for (let iteration = 0; iteration < ${iterations}; iteration++) solve(${size});
      const { user, system } = process.cpuUsage(start);
      if (round > 0) times.push((user + system) / 1000);
    }
    console.log(JSON.stringify(times));
  })()`);
  return sources.map((_, sourceIndex) =>
    computeMedian(times.filter((_, index) => index % sources.length === sourceIndex)),
  );
}

export function measureTableCosts(): void {
  const printRow = startTable('A hand-written table under the plugin', [
    'Table',
    'Counted',
    'Watched',
    'Watched, µs a call',
  ]);
  for (const [name, source] of Object.entries(PROGRAMS)) {
    const isLinear = name.startsWith('Array');
    // One long task, so that the first round uses up the calls that may be watched.
    const [plain, counted] = measureCpuTimes(
      [source, instrumentSource(source)],
      400,
      isLinear ? 400 : name.startsWith('Map') ? 3 : 30,
      '',
    );
    const [size, iterations, calls] = isLinear
      ? [400, 10, 47_950]
      : [name.startsWith('Map') ? 300 : 150, 1, 45_001];
    const all = instrumentSource(`// lru-lens-watch-all\n${source}`);
    const [before, after] = measureCpuTimes(
      [source, all],
      size,
      iterations,
      'await new Promise((resolve) => setTimeout(resolve, 150))',
    );
    printRow(
      name,
      formatRatio(counted / plain),
      formatRatio(after / before),
      ((after * 1000) / calls).toFixed(1),
    );
  }
}

export function measureTableDepth(): void {
  const printRow = startTable('Levels of a hand-written recursion', [
    'Style',
    'Original',
    'Watched',
    'Ratio',
  ]);
  for (const [name, source] of Object.entries(CHAINS)) {
    // The key of the deepest call that began tells how far it got.
    const probe = source.replace(/f\(n - 1\)/, 'f(minN = n - 1)');
    const [[plain], [reached]] = [probe, instrumentSource(probe)].map((code) =>
      runScript(`var minN; ${code}; try { f(1e6); } catch {} console.log(JSON.stringify([1e6 - minN]));`),
    );
    printRow(name, formatInteger(plain), formatInteger(reached), formatRatio(reached / plain));
  }
}
