// What a library's memoizer costs under the build plugin, once it is too hot to watch and is only counted.

import { INSTRUMENTATION_SETUP, runInNewProcess } from './fresh-process.js';
import { computeMedian, formatRatio, startTable } from './report.js';

const CALLS = 1_000_000;
/** By the id of its description: the module whose default export it is. */
const MEMOIZERS: Record<string, string> = {
  lodash: 'lodash/memoize.js',
  '@emotion/memoize': '@emotion/memoize',
  'fast-memoize': 'fast-memoize',
  'memoize-one': 'memoize-one',
};

/** Returns the ns per hit, uninstrumented and counted, from interleaved rounds in one task, after two warm-ups. */
function measureHitTimes(id: string, keys: number): number[] {
  // Each has a loop of its own, so that both call sites stay monomorphic.
  const loop =
    '(f) => { let sum = 0; for (let i = 0; i < CALLS; i++) sum += f(keys[i & (keys.length - 1)]); return sum; }';
  const times = runInNewProcess(
    `${INSTRUMENTATION_SETUP} import memoizer from '${MEMOIZERS[id]}'; globalThis.memoizer = memoizer;`,
    `const CALLS = ${CALLS}, keys = Array.from({ length: ${keys} }, (_, index) => 'prop' + index);
    const site = { name: 'f', place: { file: 'a.js', line: 1, column: 1 } };
    const functions = [memoizer, lens.watchMemoizer(memoizer, '${id}', site)].map((make) => make((key) => key.length));
    const loops = [${loop}, ${loop}], times = [];
    for (let round = 0; round < 9; round++) for (const variant of [0, 1]) {
      const start = process.cpuUsage();
      loops[variant](functions[variant]);
      const { user, system } = process.cpuUsage(start);
      if (round > 1) times.push(((user + system) * 1000) / CALLS);
    }
    console.log(JSON.stringify(times));`,
  );
  return [0, 1].map((variant) => computeMedian(times.filter((_, index) => index % 2 === variant)));
}

export function measureCountedMemoizers(): void {
  const printRow = startTable('Hits of a memoizer that is only counted', [
    'Library',
    'Original, ns',
    'Counted, ns',
    'Ratio',
  ]);
  for (const id of Object.keys(MEMOIZERS)) {
    const [plain, counted] = measureHitTimes(id, id === 'memoize-one' ? 1 : 64);
    printRow(id, plain.toFixed(1), counted.toFixed(1), formatRatio(counted / plain));
  }
}
