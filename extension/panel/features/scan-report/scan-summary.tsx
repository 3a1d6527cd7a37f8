import './scan-summary.css';
import type { ComponentChildren, JSX } from 'preact';
import { formatCount, formatPlural } from '../../../../runtime/analysis/formatting/index.js';
import {
  RECURSION_HINT,
  type ScanReport,
  UNSUPPORTED_PATTERNS,
  WATCH_HINT,
} from '../../../../runtime/protocol/index.js';

const MAX_ITEMS = 200;

interface SectionProps<Item> {
  title: string;
  items: Item[];
  isOpen?: boolean;
  renderItem(item: Item): ComponentChildren;
}

function Section<Item>({ title, items, isOpen, renderItem }: SectionProps<Item>): JSX.Element {
  return (
    <details open={isOpen}>
      <summary>{title}</summary>
      <ul>
        {items.slice(0, MAX_ITEMS).map((item, index) => (
          <li key={index}>{renderItem(item)}</li>
        ))}
        {items.length > MAX_ITEMS && <li>and {formatCount(items.length - MAX_ITEMS)} more</li>}
      </ul>
    </details>
  );
}

interface ScanSummaryProps {
  report: ScanReport;
  /** The files are scripts as the page received them, dependencies included, and not the plugin's input. */
  isServed?: boolean;
}

/** Lists what was scanned for caches, what was skipped and why, and the patterns that are not detected. */
export function ScanSummary({ report: { files, skipped }, isServed }: ScanSummaryProps): JSX.Element {
  return (
    <div class="lru-scan-summary">
      {files.length === 0 ? (
        !isServed && (
          <p>None of the page’s own files was scanned. Check the plugin’s include and exclude options.</p>
        )
      ) : (
        <Section
          title={`Scanned ${formatPlural(files.length, 'file')}${isServed ? '' : ', and the dependencies'}`}
          items={files.toSorted()}
          renderItem={(file) => <code>{file}</code>}
        />
      )}
      {skipped.length > 0 && (
        <Section
          title={`Skipped (${formatCount(skipped.length)})`}
          items={skipped}
          isOpen
          renderItem={({ file, line, reason }) => (
            <>
              <code>{line === undefined ? file : `${file}:${line}`}</code> {reason}
            </>
          )}
        />
      )}
      <Section title="Unsupported patterns" items={UNSUPPORTED_PATTERNS} renderItem={(pattern) => pattern} />
      {!isServed && (
        <p>
          {WATCH_HINT} {RECURSION_HINT}
        </p>
      )}
    </div>
  );
}
