import { GAP, getKindName, KIND_BITS, NOTICE, SNAPSHOT, STRUCTURE } from '../../protocol/event-codes.js';
import { type CacheDescriptor, createEmptyEvent, type Snapshot } from '../../protocol/events.js';
import { formatKeyLabel } from '../../protocol/key-id.js';
import { BULK_SPACING, Timeline } from '../../replay/timeline.js';
import { formatExcerpt } from './file-error.js';
import { formatInteger, LIMITS } from './limits.js';
import { CacheLine, EndLine, NoticeDetail, State, StructureDetail } from './trace-format.js';
import { InvalidLineError, parseWithSchema, readEntry, readEvent } from './trace-lines.js';

/** Keys repeat, and JSON.parse allocates each occurrence. This many recent keys are interned. */
const MAX_INTERNED_KEYS = 1 << 16;

/** A state whose entry lines are still being read. */
interface OpenState {
  snapshot: Snapshot;
  entries: number;
  /** Set for an initial state. Otherwise the state belongs to the current SNAPSHOT event. */
  cache: CacheDescriptor | undefined;
}

/** Builds a timeline from the records after a trace's header, and validates their order. */
export class TraceBuilder {
  readonly timeline = new Timeline(BULK_SPACING);
  ended = false;
  readonly #declaredEventCount: number;
  readonly #event = createEmptyEvent();
  readonly #internedKeys = new Map<string, string>();
  #mayContradict = false;
  #open: OpenState | undefined;
  #items = 0;

  /** @param declared The event count in the header. */
  constructor(declared: number) {
    this.#declaredEventCount = declared;
    this.#reserve(declared);
  }

  add(record: unknown): void {
    if (this.ended)
      throw new InvalidLineError('another trace follows the end record. Split the concatenated files.');
    const isArray = Array.isArray(record);
    if (this.#open) this.#addEntry(this.#open, record);
    else if (isArray && record[0] === 'entry')
      throw new InvalidLineError('this entry does not follow a state.');
    else if (isArray) this.#addEvent(record);
    else if (Object.hasOwn(Object(record), 'cache')) this.#addCache(record);
    else if (Object.hasOwn(Object(record), 'end')) this.#end(record);
    else throw new InvalidLineError('expected a cache, entry, event or end record.');
  }

  /** Call this if the file is truncated. An incomplete initial state becomes unknown. */
  abandon(): void {
    if (this.#open?.cache) this.timeline.addCache(this.#open.cache, 'unknown');
  }

  #reserve(items: number): void {
    this.#items += items;
    if (this.#items <= LIMITS.events) return;
    throw new InvalidLineError(
      `${formatInteger(this.#items)} events and entries exceed the limit of ${formatInteger(LIMITS.events)}.`,
    );
  }

  #addCache(record: unknown): void {
    const { timeline } = this;
    const { cache, status, state } = parseWithSchema(CacheLine, record, 'this cache');
    if (timeline.log.end > 0) throw new InvalidLineError('a cache is declared after the first event.');
    if (timeline.caches.has(cache.id)) throw new InvalidLineError(`cache ${cache.id} is declared twice.`);
    if (timeline.caches.size >= LIMITS.caches) {
      throw new InvalidLineError(`the trace exceeds the limit of ${formatInteger(LIMITS.caches)} caches.`);
    }
    if (status === 'known') this.#openState(state, cache);
    else timeline.addCache(cache, status === 'unknown' ? status : undefined);
  }

  #openState(state: unknown, cache: CacheDescriptor | undefined): void {
    const { entries, ...counts } = parseWithSchema(State, state, 'this state');
    this.#reserve(entries);
    this.#open = { snapshot: { ...counts, entries: [] }, entries, cache };
    if (entries === 0) this.#closeState(this.#open);
  }

  #addEntry(open: OpenState, record: unknown): void {
    const { entries } = open.snapshot;
    if (!Array.isArray(record) || record[0] !== 'entry') {
      throw new InvalidLineError(
        `the state above has only ${formatInteger(entries.length)} of its ${formatInteger(open.entries)} entries.`,
      );
    }
    if (entries.push(readEntry(record)) === open.entries) this.#closeState(open);
  }

  #closeState({ snapshot, cache }: OpenState): void {
    this.#open = undefined;
    this.#event.detail = snapshot;
    const isValid = cache
      ? this.timeline.addCache(cache, snapshot)
      : this.timeline.append(this.#event) || this.#mayContradict;
    if (!isValid) throw new InvalidLineError('the state that ends here has a duplicate key.');
  }

  #addEvent(fields: unknown[]): void {
    const event = this.#event;
    readEvent(fields, event);
    const kind = event.code & KIND_BITS;
    if (this.timeline.log.end === this.#declaredEventCount) {
      throw new InvalidLineError(
        `the trace has more than the ${formatInteger(this.#declaredEventCount)} events that its header declares.`,
      );
    }
    const cache = this.timeline.caches.get(event.cache);
    if (kind !== GAP && !cache)
      throw new InvalidLineError(`this event refers to cache ${event.cache}, which is not declared.`);
    if (typeof event.key === 'string') event.key = this.#internKey(event.key);
    this.#mayContradict = fields[8] === true;
    if (kind === NOTICE) event.detail = parseWithSchema(NoticeDetail, fields[7], 'this notice');
    if (kind === STRUCTURE) event.detail = parseWithSchema(StructureDetail, fields[7], 'this structure');
    if (kind === SNAPSHOT) {
      this.#openState(fields[7], undefined);
    } else if (!this.timeline.append(event) && !this.#mayContradict) {
      const label = formatExcerpt(formatKeyLabel(cache as CacheDescriptor, event.key ?? ''));
      throw new InvalidLineError(
        `this ${getKindName(kind)} refers to ${label}, which is not in the cache. The file is corrupt.`,
      );
    }
  }

  #internKey(key: string): string {
    // V8's JSON parser already interns short strings.
    if (key.length <= 10) return key;
    const shared = this.#internedKeys.get(key);
    if (shared !== undefined) return shared;
    if (this.#internedKeys.size === MAX_INTERNED_KEYS) this.#internedKeys.clear();
    this.#internedKeys.set(key, key);
    return key;
  }

  #end(record: unknown): void {
    const { end } = parseWithSchema(EndLine, record, 'the end');
    const found = this.timeline.log.end;
    if (found !== end || found !== this.#declaredEventCount) {
      const expected = found === end ? this.#declaredEventCount : end;
      throw new InvalidLineError(
        `the trace ends after ${formatInteger(found)} events, but should have ${formatInteger(expected)}.`,
      );
    }
    this.ended = true;
  }
}
