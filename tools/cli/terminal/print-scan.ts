import { formatCount, formatPlural } from '../../../runtime/analysis/formatting/index.js';
import { type ScanReport, UNSUPPORTED_PATTERNS, WATCH_HINT } from '../../../runtime/protocol/index.js';
import type { TextLayout } from './text-layout.js';

const MAX_ITEMS = 10;

function limitItems(items: string[]): string[] {
  const excess = items.length - MAX_ITEMS;
  return excess > 0 ? [...items.slice(0, MAX_ITEMS), `and ${formatCount(excess)} more`] : items;
}

function printList(layout: TextLayout, title: string, items: string[]): void {
  if (items.length === 0) return;
  layout.addParagraph([[title, 'bold']]);
  for (const item of limitItems(items)) layout.addParagraph([item], '  - ');
}

/** Prints what was scanned for caches, what was skipped and why, and the patterns that are not detected. */
export function printScan(layout: TextLayout, scan: ScanReport): void {
  // A TypeScript file can be transformed twice, once for each module format.
  const files = [...new Set(scan.files)];
  const skipped = new Set(
    scan.skipped.map(({ file, line, reason }) => `${file}${line === undefined ? '' : `:${line}`}: ${reason}`),
  );
  layout.addBlankLine();
  printList(layout, `Scanned ${formatPlural(files.length, 'file')}, and the dependencies:`, files);
  printList(layout, 'Skipped:', [...skipped]);
  printList(layout, 'Unsupported patterns:', UNSUPPORTED_PATTERNS);
  layout.addBlankLine();
  layout.addParagraph([WATCH_HINT]);
}
