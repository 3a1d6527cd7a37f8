// What the extension's transform of a large minified bundle costs, beside only parsing it.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'acorn';
import { transformScript } from '../runtime/transform/bundles/index.js';
import { ROOT } from '../scripts/paths.js';
import { computeMedian, formatInteger, formatRatio, startTable } from './report.js';

const ROUNDS = 5;
const BUNDLES = ['@babel/standalone/babel.min.js', 'axe-core/axe.min.js'];

function measureMs(run: () => unknown): number {
  const start = performance.now();
  run();
  return performance.now() - start;
}

export function measureTransformSpeed(): void {
  const printRow = startTable('The transform of a bundle', [
    'Bundle',
    'kB',
    'acorn, ms',
    'Transform, ms',
    'Ratio',
  ]);
  for (const bundle of BUNDLES) {
    const code = readFileSync(join(ROOT, 'node_modules', bundle), 'utf8');
    const rounds = Array.from({ length: ROUNDS }, () => [
      measureMs(() => parse(code, { ecmaVersion: 'latest' })),
      measureMs(() => transformScript({ code, url: 'http://localhost/bundle.js', id: 'a' })),
    ]);
    const [parseMs, transformMs] = [0, 1].map((column) =>
      computeMedian(rounds.map((round) => round[column])),
    );
    printRow(
      bundle,
      ...[code.length / 1000, parseMs, transformMs].map(formatInteger),
      formatRatio(transformMs / parseMs),
    );
  }
}
