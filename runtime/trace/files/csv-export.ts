import Papa from 'papaparse';
import { FROM_PANEL, ORIGIN_BITS, PINNED } from '../../protocol/event-codes.js';
import type { CacheDescriptor } from '../../protocol/events.js';
import { formatKeyLabel } from '../../protocol/key-id.js';
import type { CacheState } from '../../replay/cache-state.js';
import type { Timeline } from '../../replay/timeline.js';
import { toTraceEvent } from '../trace-event.js';
import { createRedactor } from './redaction/create-redactor.js';
import type { SerializeOptions } from './redaction/redactor.js';
import type { Chunk } from './text-chunks.js';

type Cell = string | number | boolean | undefined;

const ROWS_A_CHUNK = 1000;

// A spreadsheet evaluates a cell that starts with one of these as a formula, also after spaces and in
// full-width form. If its separator is the semicolon, it also starts a cell after one, regardless of quotes.
const FORMULA = /^\s*[=+\-@＝＋－＠]|^[\t\r\n]/;
const FORMULA_AFTER_BREAK = /([;\t\r\n])(?=[\s"]*[=+\-@＝＋－＠])/g;

function* writeTable(header: string[], length: number, getRow: (index: number) => Cell[]): Generator<Chunk> {
  // The byte-order mark makes Excel read UTF-8.
  yield { text: `\ufeff${header.join(',')}\r\n`, done: 0 };
  for (let from = 0; from < length; from += ROWS_A_CHUNK) {
    const rows = Array.from({ length: Math.min(ROWS_A_CHUNK, length - from) }, (_, index) =>
      getRow(from + index).map((cell) =>
        typeof cell === 'string' ? cell.replace(FORMULA_AFTER_BREAK, "$1'") : cell,
      ),
    );
    yield {
      text: `${Papa.unparse(rows, { escapeFormulae: FORMULA })}\r\n`,
      done: (from + rows.length) / length,
    };
  }
}

function formatIsoTime(epochMilliseconds: number): string | undefined {
  const date = new Date(epochMilliseconds);
  return date.getTime() > 0 ? date.toISOString() : undefined;
}

/** Most recent first, then the pinned ones. The state must not change meanwhile. */
export function* writeEntriesCsv(
  timeline: Timeline,
  cacheId: number,
  state: CacheState,
  options: SerializeOptions,
): Generator<Chunk> {
  const original = timeline.caches.get(cacheId) as CacheDescriptor;
  const redactor = yield* createRedactor(timeline, options);
  const meta = redactor?.redactCache(original) ?? original;
  const slots = [...state.getOrder(), ...state.pinned];
  const header = ['position', 'key', 'value', 'hits', 'put_at', 'expires_at', 'cost_ms', 'pinned', 'edited'];
  yield* writeTable(header, slots.length, (index) => {
    const entry = state.getEntry(slots[index]);
    const { key, value, hits, flags, putAt, expiresAt, cost } =
      redactor?.redactEntry(cacheId, entry) ?? entry;
    const isPinned = (flags & PINNED) !== 0;
    return [
      isPinned ? undefined : index + 1,
      formatKeyLabel(meta, key),
      value,
      hits,
      formatIsoTime(putAt),
      formatIsoTime(expiresAt),
      Number.isNaN(cost) ? undefined : cost,
      isPinned,
      (flags & ORIGIN_BITS) === FROM_PANEL,
    ];
  });
}

/** Every cache's events, gaps included. None may be trimmed meanwhile. */
export function* writeEventsCsv(timeline: Timeline, options: SerializeOptions): Generator<Chunk> {
  const { log } = timeline;
  const { start, length } = log;
  const redactor = yield* createRedactor(timeline, options);
  const caches = new Map(
    Array.from(timeline.caches, ([id, meta]) => [id, redactor?.redactCache(meta) ?? meta]),
  );
  const header = 'sequence time cache cache_id kind key value origin depth duration_ms detail'.split(' ');
  yield* writeTable(header, length, (index) => {
    const cacheEvent = log.read(start + index);
    redactor?.redactEvent(cacheEvent);
    const event = toTraceEvent(cacheEvent, caches.get(cacheEvent.cache), start + index);
    return [
      event.sequence,
      formatIsoTime(event.time),
      event.cache,
      event.cacheId,
      event.kind,
      event.label,
      event.value,
      event.origin,
      event.depth,
      event.duration,
      event.maxSize ?? event.dropped ?? event.message,
    ];
  });
}
