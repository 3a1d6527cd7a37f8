// What watching costs a recursion that has no cache: time once it is past the rate limit, and stack depth.

import { parseSync } from 'oxc-parser';
import { PASSES, transform } from '../runtime/transform/index.js';
import { INSTRUMENTATION_SETUP, runInNewProcess } from './fresh-process.js';
import { computeMedian, formatInteger, formatRatio, startTable } from './report.js';

/** Each declares `run`. */
const PROGRAMS: Record<string, string> = {
  'fib(34)': `const fib = (n) => (n < 2 ? n : fib(n - 1) + fib(n - 2));
    const run = () => fib(34);`,
  'Height of a tree of 500,000 nodes': `let tree = null;
    for (let level = 0; level < 19; level++) tree = { left: tree, right: structuredClone(tree) };
    const height = (node) => (node ? 1 + Math.max(height(node.left), height(node.right)) : 0);
    const run = () => height(tree);`,
  'Ten queens': `const used = new Uint8Array(70);
    function place(row) {
      if (row === 10) return 1;
      let count = 0;
      for (let column = 0; column < 10; column++) {
        const down = 10 + row + column, up = 50 + row - column;
        if (used[column] || used[down] || used[up]) continue;
        used[column] = used[down] = used[up] = 1;
        count += place(row + 1);
        used[column] = used[down] = used[up] = 0;
      }
      return count;
    }
    const run = () => place(0);`,
  'gcd of 1 million pairs of 100 numbers': `const gcd = (a, b) => (b === 0 ? a : gcd(b, a % b));
    const run = () => { for (let i = 0; i < 1e6; i++) gcd(i % 100, (i * 7) % 97); };`,
};
const DEPTH_PROGRAM = `let depth = 0;
  const sum = (n) => ((depth = n), n + sum(n + 1));
  const run = () => { try { sum(1); } catch {} return depth; };`;

/** Returns an expression for the `run` functions of `source`, uninstrumented and watched. */
function createRunners(source: string): string {
  const { output } = transform(
    source,
    { path: 'app.js', watchesRecursions: true },
    { parser: parseSync, passes: PASSES, bindRuntime: (name) => `const ${name} = globalThis.lens;` },
  );
  if (!output) throw new Error(`The transform found no recursion in ${source}`);
  return `[${[source, output.code].map((code) => `(() => { ${code}; return run; })()`)}]`;
}

export function measureRecursions(): void {
  const printRow = startTable('A recursion with no cache', ['Program', 'Original', 'Watched', 'Ratio']);
  for (const [name, source] of Object.entries(PROGRAMS)) {
    const times = runInNewProcess(
      INSTRUMENTATION_SETUP,
      `const runners = ${createRunners(source)}, times = [];
      for (let round = 0; round < 7; round++) for (const run of runners) {
        const start = process.cpuUsage();
        run();
        const { user, system } = process.cpuUsage(start);
        if (round > 1) times.push((user + system) / 1000);
      }
      console.log(JSON.stringify(times));`,
    );
    const [plain, watched] = [0, 1].map((variant) =>
      computeMedian(times.filter((_, index) => index % 2 === variant)),
    );
    printRow(name, `${plain.toFixed(0)} ms`, `${watched.toFixed(0)} ms`, formatRatio(watched / plain));
  }
  const [plain, watched] = runInNewProcess(
    INSTRUMENTATION_SETUP,
    `console.log(JSON.stringify(${createRunners(DEPTH_PROGRAM)}.map((run) => run())));`,
  );
  printRow('Maximum depth', formatInteger(plain), formatInteger(watched), formatRatio(watched / plain));
}
