import { formatCount, NONE } from '../../../runtime/analysis/formatting/index.js';
import type { RecursionReport } from '../report/recursion-report.js';
import { formatLocation } from './print-caches.js';
import type { Span, TextLayout } from './text-layout.js';

const MAX_ROWS = 10;

export function printRecursions(layout: TextLayout, recursions: RecursionReport[]): void {
  layout.addBlankLine();
  layout.addTable(
    [
      { title: 'Recursion with no cache', keeps: 'start' },
      { title: 'Calls' },
      { title: 'Distinct arguments' },
      { title: 'Source', keeps: 'end' },
    ],
    recursions
      .slice(0, MAX_ROWS)
      .map(({ name, calls, distinctCalls, isDistinctPartial, place }): Span[] => [
        [name, 'bold'],
        formatCount(calls),
        distinctCalls === undefined ? NONE : `${isDistinctPartial ? '> ' : ''}${formatCount(distinctCalls)}`,
        [formatLocation(place), 'cyan'],
      ]),
  );
  if (recursions.length > MAX_ROWS)
    layout.addParagraph([[`and ${formatCount(recursions.length - MAX_ROWS)} more`, 'dim']]);
}
