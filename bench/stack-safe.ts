import { runInNewProcess } from './fresh-process.js';
import { formatInteger, formatRatio, startTable } from './report.js';

const SET_UP = `import { memoize } from './runtime/index.js'; globalThis.memoize = memoize;`;

/** CPU microseconds, bytes held at the deepest call, and runs of the function: all for one level. */
function measurePerLevel(levels: number): number[] {
  const script = `let [runs, held, gcTime] = [0, 0, 0];
    const cpu = () => process.cpuUsage().user + process.cpuUsage().system;
    const heap = () => { gcTime -= cpu(); gc(); gcTime += cpu(); return process.memoryUsage().heapUsed; };
    const f = memoize((n) => {
      runs++;
      if (n === 1) held = heap() - empty;
      return n < 2 ? n : (f(n - 1) + f(n - 2)) % 1000000007;
    }, { stackSafe: true });
    const start = cpu();
    const empty = heap();
    f(${levels});
    console.log(JSON.stringify([cpu() - start - gcTime, held, runs].map((total) => total / ${levels})));`;
  return runInNewProcess(SET_UP, script, ['--expose-gc']);
}

export function measureStackSafeGrowth(): void {
  const printRow = startTable('A stack-safe recursion, for each level', [
    'Levels',
    'µs',
    'Bytes',
    'Runs',
    'Time',
    'Memory',
  ]);
  let first: number[] | undefined;
  for (const levels of [100_000, 300_000, 1_000_000]) {
    const [time, bytes, runs] = measurePerLevel(levels);
    first ??= [time, bytes];
    const growth = [formatRatio(time / first[0]), formatRatio(bytes / first[1])];
    printRow(formatInteger(levels), time.toFixed(1), formatInteger(bytes), runs.toFixed(2), ...growth);
  }
}
