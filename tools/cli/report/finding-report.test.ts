import { PassThrough } from 'node:stream';
import { stripVTControlCharacters } from 'node:util';
import { expect, test } from 'vitest';
import { typeText } from '../../../runtime/analysis/findings/origins/fixtures/type-text.js';
import { printReport } from '../terminal/print-report.js';
import { createTraceReport } from './trace-report.js';

test('an unstable value is printed with its line, the memos that it invalidates and its fix', () => {
  const { trace } = typeText(`
    const Total = memo(({ prices }) => prices.length);
    export function App({ limit = 3 }) {
      const options = { limit };
      const prices = useMemo(() => [options.limit], [options]);
      return <Total prices={prices} />;
    }`);
  const report = createTraceReport(trace, 'app.jsx', { sizedCacheCount: 2 });
  const context = { about: '', noCachesMessage: '', saved: [] };
  const text = stripVTControlCharacters(
    printReport(report, context, { width: Infinity, stream: new PassThrough() }),
  );
  expect(text).toContain('options is a new object on each render of App');
  expect(text).toMatch(/Source +app\.jsx:4\n/);
  expect(text).toMatch(/It made 2 memos miss 10 times.*Time lost: /);
  expect(text).toContain('App.prices: 5 misses through options');
  expect(text).toContain('Total: 5 misses through prices');
  expect(text).toContain('const options = useMemo(() => ({ limit }), [limit]);');
});
