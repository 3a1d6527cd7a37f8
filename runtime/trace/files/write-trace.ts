import { KIND_BITS, NOTICE, SNAPSHOT, STRUCTURE } from '../../protocol/event-codes.js';
import {
  type CacheDescriptor,
  type CacheEvent,
  createEmptyEvent,
  type Snapshot,
} from '../../protocol/events.js';
import { type ListStructure, mapStructureKeys } from '../../protocol/list-structure.js';
import type { CacheState } from '../../replay/cache-state.js';
import { CONTRADICTION } from '../../replay/replay.js';
import { formatInteger, LIMITS } from './limits.js';
import { createRedactor } from './redaction/create-redactor.js';
import type { Redactor, SerializeOptions } from './redaction/redactor.js';
import { type Chunk, groupIntoChunks } from './text-chunks.js';
import type { TraceContent } from './trace-content.js';
import { FORMAT, toJsonNumber, VERSION } from './trace-format.js';

/** Yields the text of a trace file. Events appended meanwhile are omitted; none may be trimmed meanwhile. */
export function* writeTrace(content: TraceContent, options: SerializeOptions): Generator<Chunk> {
  const { timeline } = content;
  const range = { caches: [...timeline.caches.values()], start: timeline.log.start, end: timeline.log.end };
  const redactor = yield* createRedactor(timeline, options);
  const anonymized = content.anonymized || Boolean(options.anonymize);
  const writer = new TraceWriter({ ...content, anonymized }, redactor);
  let length = 0;
  for (const chunk of groupIntoChunks(writer.writeLines(range), () => writer.done)) {
    length += chunk.text.length;
    if (length > LIMITS.bytes || writer.items > LIMITS.events) {
      const limits = `${formatInteger(LIMITS.events)} events or ${LIMITS.bytes / 2 ** 30} GiB`;
      throw new RangeError(
        `This trace is over the limit of ${limits} for a file. Export its access ids instead.`,
      );
    }
    yield chunk;
  }
}

function formatScalar(value: string | number | undefined): string {
  return Number.isFinite(value) ? `${value}` : JSON.stringify(value ?? null);
}

/**
 * Returns an event's JSON array, without its trailing fields that have their defaults. It is built from the last field,
 * which is several times faster than trimming and stringifying an array.
 */
function formatEvent(
  event: CacheEvent,
  previousTime: number,
  detail: unknown,
  isContradiction: boolean,
): string {
  const { code, cache, key, value, time, depth, amount, fields } = event;
  let tail = fields ? `,${JSON.stringify(fields)}` : '';
  if (tail || isContradiction) tail = `,${isContradiction || null}${tail}`;
  if (tail || detail) tail = `,${detail ? JSON.stringify(detail) : null}${tail}`;
  if (tail || amount !== 0) tail = `,${formatScalar(toJsonNumber(amount))}${tail}`;
  if (tail || depth !== 0) tail = `,${depth}${tail}`;
  if (tail || time !== previousTime) tail = `,${time === previousTime ? null : formatScalar(time)}${tail}`;
  if (tail || value !== undefined) tail = `,${formatScalar(value)}${tail}`;
  if (tail || key !== undefined) tail = `,${formatScalar(key)}${tail}`;
  return `[${code},${cache}${tail}]`;
}

class TraceWriter {
  done = 0;
  /** Events and entries so far. */
  items = 0;
  readonly #content: TraceContent;
  readonly #redactor: Redactor | undefined;

  constructor(content: TraceContent, redactor: Redactor | undefined) {
    this.#content = content;
    this.#redactor = redactor;
  }

  *writeLines({
    caches,
    start,
    end,
  }: {
    caches: CacheDescriptor[];
    start: number;
    end: number;
  }): Generator<string> {
    const { timeline, anonymized, full, cutOff } = this.#content;
    yield JSON.stringify({
      format: FORMAT,
      version: VERSION,
      events: end - start,
      anonymized: anonymized || undefined,
      full: full || undefined,
      cutOff: Boolean(cutOff) || undefined,
      endTime: timeline.endTime && toJsonNumber(timeline.endTime),
    });
    for (const meta of caches) {
      const state = timeline.computeState(meta.id, start) as CacheState;
      if (state.disposed) continue;
      const snapshot = state.status === 'known' ? state.toSnapshot() : undefined;
      const { id, name, kind, source, ...metadata } = this.#redactor?.redactCache(meta) ?? meta;
      const cache = { id, name, kind, source, ...metadata };
      yield JSON.stringify({
        cache,
        status: state.status,
        state: snapshot && this.#toStateRecord(id, snapshot),
      });
      if (snapshot) yield* this.#writeEntries(id, snapshot);
    }
    yield* this.#writeEvents(start, end);
    yield JSON.stringify({ end: end - start });
  }

  *#writeEvents(start: number, end: number): Generator<string> {
    const { log } = this.#content.timeline;
    const event = createEmptyEvent();
    let time = 0;
    for (let index = start; index < end; index++) {
      log.read(index, event);
      this.#redactor?.redactEvent(event);
      const { code, cache, detail } = event;
      const kind = code & KIND_BITS;
      let record: unknown = null;
      if (kind === SNAPSHOT) record = this.#toStateRecord(cache, detail as Snapshot);
      else if (kind === NOTICE) record = detail;
      else if (kind === STRUCTURE) record = this.#redactStructure(cache, detail as ListStructure);
      const line = formatEvent(event, time, record, log.getSlot(index) === CONTRADICTION);
      time = event.time;
      this.items++;
      this.done = (index - start) / (end - start);
      yield line;
      if (kind === SNAPSHOT) yield* this.#writeEntries(cache, detail as Snapshot);
    }
  }

  *#writeEntries(cacheId: number, { entries }: Snapshot): Generator<string> {
    for (const entry of entries) {
      const { key, value, hits, flags, expiresAt, putAt, cost, weight } =
        this.#redactor?.redactEntry(cacheId, entry) ?? entry;
      this.items++;
      const numbers = [expiresAt, putAt, cost].map(toJsonNumber);
      if (weight !== undefined) numbers.push(weight);
      yield JSON.stringify(['entry', key, value ?? null, hits, flags, ...numbers]);
    }
  }

  #toStateRecord(
    cacheId: number,
    { hits, misses, evictions, maxSize, entries, structure }: Snapshot,
  ): object {
    return {
      hits,
      misses,
      evictions,
      maxSize: toJsonNumber(maxSize),
      entries: entries.length,
      structure: structure && this.#redactStructure(cacheId, structure),
    };
  }

  #redactStructure(cacheId: number, structure: ListStructure): ListStructure {
    return mapStructureKeys(structure, (key) => this.#redactor?.redactKey(cacheId, key) ?? key);
  }
}
