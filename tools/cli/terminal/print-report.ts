import { formatCount, formatDuration, formatPlural } from '../../../runtime/analysis/formatting/index.js';
import type { ScanReport } from '../../../runtime/protocol/index.js';
import type { CacheReport, Comparison, FindingReport, Report } from '../report/report.js';
import { formatLocation, MAX_CACHE_ROWS, printCaches, printSizing } from './print-caches.js';
import { printOrder } from './print-order.js';
import { printRecursions } from './print-recursions.js';
import { printScan } from './print-scan.js';
import { type Span, type Terminal, TextLayout } from './text-layout.js';

const MAX_FINDINGS = 20;
const MAX_RESULTS = 10;

/** The command-specific text around a report. */
export interface ReportContext {
  /** Follows the name in the title. */
  about: string;
  /** Printed first, each as a headline and paragraphs. */
  alerts?: [headline: string, ...paragraphs: string[]][];
  /** Replaces the table of caches when it is empty. */
  noCachesMessage: string;
  /** Follows `noCachesMessage`. */
  scan?: ScanReport;
  /** Follows "No findings." */
  noFindingsHint?: string;
  /** What `--verify` concluded. */
  verifyOutcome?: string;
  /** The files that were written. */
  saved: string[];
}

function printHeading(layout: TextLayout, title: string): void {
  layout.addBlankLine();
  layout.addHeading([title, 'bold']);
}

function printOmittedCount(layout: TextLayout, count: number, visibleCount: number): void {
  if (count > visibleCount) layout.addParagraph([[`and ${formatCount(count - visibleCount)} more`, 'dim']]);
}

function printFinding(
  layout: TextLayout,
  { cache, title, suspected, place, evidence, advice, code }: FindingReport,
): void {
  const printField = (label: string, text: Span): void =>
    layout.addParagraph([text], [`  ${label.padEnd(10)}`, 'dim']);
  layout.addBlankLine();
  layout.addParagraph(
    [
      [`${cache}: ${title}`, 'bold'],
      [suspected ? ' (suspected)' : '', 'yellow'],
    ],
    suspected ? ['? ', 'yellow'] : ['▲ ', 'red'],
  );
  if (place) printField('Source', [formatLocation(place), 'cyan']);
  for (const [index, paragraph] of evidence.entries()) printField(index === 0 ? 'Evidence' : '', paragraph);
  printField('Fix', advice);
  for (const line of code?.split('\n') ?? []) {
    const text = line.trimStart();
    layout.addParagraph([[text, 'green']], ' '.repeat(14 + line.length - text.length));
  }
}

function formatChange(
  before: number | undefined,
  after: number | undefined,
  format: typeof formatCount,
): string {
  const [from, to] = [before, after].map((side) => (side === undefined ? 'absent' : format(side)));
  return from === to ? to : `${from} → ${to}`;
}

function printComparison(
  layout: TextLayout,
  { against, caches, findings, results, resultsMessage, message }: Comparison,
): void {
  printHeading(layout, `Compared with ${against}`);
  layout.addBlankLine();
  layout.addParagraph([message]);
  layout.addBlankLine();
  layout.addTable(
    [{ title: 'Cache', keeps: 'start' }, { title: 'Hits' }, { title: 'Misses' }, { title: 'Time' }],
    caches.slice(0, MAX_CACHE_ROWS).map(({ name, before, after, change }): Span[] => [
      [name, 'bold'],
      formatChange(before?.hits, after?.hits, formatCount),
      // Hits fall when a recursion stops repeating itself, and times vary between runs, so only misses are colored.
      [
        formatChange(before?.misses, after?.misses, formatCount),
        change.misses === 0 ? undefined : change.misses < 0 ? 'green' : 'red',
      ],
      before?.time || after?.time ? formatChange(before?.time, after?.time, formatDuration) : '',
    ]),
  );
  printOmittedCount(layout, caches.length, MAX_CACHE_ROWS);
  layout.addBlankLine();
  for (const [list, label, style] of [
    [findings.came, 'New', 'red'],
    [findings.went, 'Resolved', 'green'],
    [findings.unchecked, 'Not checked again', 'dim'],
  ] as const) {
    for (const { cache, title } of list.slice(0, MAX_FINDINGS))
      layout.addParagraph([[label, style], ` in ${cache}: ${title}`]);
    printOmittedCount(layout, list.length, MAX_FINDINGS);
  }
  if (findings.came.length + findings.went.length === 0)
    layout.addParagraph([['No new or resolved findings.', 'dim']]);
  layout.addBlankLine();
  layout.addParagraph([resultsMessage]);
  if (results.length === 0) return;
  layout.addTable(
    ['Call or key', 'Before', 'After'].map((title) => ({ title, keeps: 'start' })),
    results.slice(0, MAX_RESULTS).map(({ label, before, after }) => [label, String(before), String(after)]),
    '  ',
  );
  printOmittedCount(layout, results.length, MAX_RESULTS);
}

function printOrders(layout: TextLayout, caches: CacheReport[]): void {
  if (!caches.some(({ order }) => order)) return;
  printHeading(layout, 'Eviction order');
  layout.addBlankLine();
  for (const { name, order } of caches) if (order) printOrder(layout, name, order);
}

/** Sizing is all that a log is read for. A trace's cache is listed only if its size could matter. */
function printSizings(layout: TextLayout, { kind, caches }: Report): void {
  const sized = caches
    .slice(0, MAX_CACHE_ROWS)
    .filter(({ sizing, unsized, evictions }) =>
      sizing ? kind === 'log' || sizing.dependsOnSize : unsized && evictions > 0,
    );
  if (sized.length > 0) printHeading(layout, 'Sizing');
  for (const { name, sizing, unsized } of sized) {
    layout.addBlankLine();
    if (sizing) printSizing(layout, name, sizing);
    else
      layout.addParagraph([
        [name, 'bold'],
        [` · ${unsized}`, 'dim'],
      ]);
  }
}

export function printReport(report: Report, context: ReportContext, terminal: Terminal): string {
  const { name, caches, recursions, findings, warnings, comparison } = report;
  const layout = new TextLayout(terminal);
  layout.addHeading(['LRU Lens', 'bold'], ` · ${name}`, [` · ${context.about}`, 'dim']);
  for (const [headline, ...paragraphs] of context.alerts ?? []) {
    layout.addBlankLine();
    layout.addParagraph([[headline, 'bold']], ['▲ ', 'red']);
    for (const paragraph of paragraphs) layout.addParagraph([paragraph], '  ');
  }
  if (caches.length > 0) printCaches(layout, caches);
  if (recursions) printRecursions(layout, recursions);
  layout.addBlankLine();
  const isEmpty = caches.length === 0 && findings.length === 0;
  if (isEmpty) layout.addParagraph([context.noCachesMessage]);
  if (isEmpty && context.scan) printScan(layout, context.scan);
  for (const warning of warnings) layout.addParagraph([warning], ['! ', 'yellow']);

  printOrders(layout, caches.slice(0, MAX_CACHE_ROWS));
  printSizings(layout, report);

  if (findings.length > 0) printHeading(layout, formatPlural(findings.length, 'finding'));
  for (const finding of findings.slice(0, MAX_FINDINGS)) printFinding(layout, finding);
  layout.addBlankLine();
  printOmittedCount(layout, findings.length, MAX_FINDINGS);
  for (const { cache, title } of report.cleared?.slice(0, MAX_FINDINGS) ?? [])
    layout.addParagraph([[`Cleared by Verify, since no result changes: ${cache}: ${title}`, 'dim']]);
  if (findings.length === 0 && caches.length > 0 && !context.alerts?.length) {
    layout.addParagraph([
      ['No findings.', 'green'],
      [context.noFindingsHint ? ` ${context.noFindingsHint}` : '', 'dim'],
    ]);
  }
  if (context.verifyOutcome && caches.length > 0) layout.addParagraph([context.verifyOutcome]);
  if (comparison) printComparison(layout, comparison);
  layout.addBlankLine();
  for (const path of context.saved)
    layout.addParagraph([
      ['Saved ', 'dim'],
      [path, 'cyan'],
    ]);
  return layout.text;
}
