import './output-log.css';
import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { useStore } from '../../extension/panel/model/stores/hooks.js';
import { formatPlural } from '../../extension/panel/ui/format/quantities.js';
import type { RunStatus } from '../runner/runner.js';
import type { OutputEntry } from '../sandbox/output-buffer.js';
import type { Playground } from './playground.js';

const EMPTY_TEXTS: Partial<Record<RunStatus, string>> = {
  idle: 'Press Run to see the output here.',
  ready: 'The code printed nothing. Call one of its functions below.',
};
const BOTTOM_TOLERANCE_PX = 8;

/** Joins consecutive plain entries, since one text node is laid out much faster than a thousand rows. */
function joinLogEntries(entries: OutputEntry[]): OutputEntry[] {
  const rows: OutputEntry[] = [];
  for (const entry of entries) {
    const last = rows.at(-1);
    if (entry.kind === 'log' && last?.kind === 'log') last.text += `\n${entry.text}`;
    else rows.push({ ...entry });
  }
  return rows;
}

/** The program's output. It follows new entries, unless the user has scrolled up. */
export function OutputLog({ playground: { runner, editor } }: { playground: Playground }): JSX.Element {
  const { output, status } = useStore(runner.store, (state) => state);
  const { entries, droppedCount } = output;
  const element = useRef<HTMLDivElement>(null);
  const isFollowing = useRef(true);
  useLayoutEffect(() => {
    if (entries.length === 0 || entries.at(-1)?.kind === 'input') isFollowing.current = true;
    if (isFollowing.current) element.current?.scrollTo(0, element.current.scrollHeight);
  }, [output]);

  return (
    <div
      class="output"
      role="log"
      aria-label="Output"
      // biome-ignore lint/a11y/noNoninteractiveTabindex: a scrollable region needs keyboard focus
      tabIndex={0}
      ref={element}
      onScroll={({ currentTarget: { scrollHeight, scrollTop, clientHeight } }) => {
        isFollowing.current = scrollHeight - scrollTop - clientHeight < BOTTOM_TOLERANCE_PX;
      }}
    >
      {droppedCount > 0 && <p data-kind="notice">{formatPlural(droppedCount, 'earlier message')} omitted.</p>}
      {entries.length === 0 && EMPTY_TEXTS[status] && <p data-kind="notice">{EMPTY_TEXTS[status]}</p>}
      {joinLogEntries(entries).map(({ kind, text, line }, index) => (
        <p key={index} data-kind={kind}>
          <span>{text}</span>
          {line !== undefined && (
            <button type="button" onClick={() => editor.revealLine(line)}>
              line {line}
            </button>
          )}
        </p>
      ))}
    </div>
  );
}
