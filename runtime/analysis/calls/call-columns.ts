import type { Preview } from '../../protocol/events.js';

const INITIAL_CAPACITY = 1024;

/** Columnar storage for calls. A call's row is its id minus `first`. */
export class CallColumns {
  /** Calls have the ids from `first` up to but not including `end`. */
  first = 0;
  end = 0;
  /** Event indexes and ids are doubles: a busy page passes 2^31 events within the hour. */
  startEvent = new Float64Array(INITIAL_CAPACITY);
  lookupEvent = new Float64Array(INITIAL_CAPACITY);
  endEvent = new Float64Array(INITIAL_CAPACITY);
  parent = new Float64Array(INITIAL_CAPACITY);
  subtreeEnd = new Float64Array(INITIAL_CAPACITY);
  totalTime = new Float64Array(INITIAL_CAPACITY);
  childTime = new Float64Array(INITIAL_CAPACITY);
  level = new Int32Array(INITIAL_CAPACITY);
  kind = new Uint8Array(INITIAL_CAPACITY);
  completion = new Uint8Array(INITIAL_CAPACITY);
  flags = new Uint8Array(INITIAL_CAPACITY);
  readonly results: (Preview | undefined)[] = [];

  /** Adds a row of zeros and returns it. */
  addRow(): number {
    const row = this.end - this.first;
    if (row === this.kind.length) this.#reallocate(0, row * 2);
    this.results.push(undefined);
    this.end++;
    return row;
  }

  dropBefore(id: number): void {
    this.#reallocate(id - this.first, Math.max(INITIAL_CAPACITY, Math.ceil((this.end - id) * 1.5)));
    this.results.splice(0, id - this.first);
    this.first = id;
  }

  #reallocate(from: number, capacity: number): void {
    const to = this.end - this.first;
    const copyRows = <T extends Float64Array | Int32Array | Uint8Array>(source: T, target: T): T => {
      target.set(source.subarray(from, to));
      return target;
    };
    for (const name of [
      'startEvent',
      'lookupEvent',
      'endEvent',
      'parent',
      'subtreeEnd',
      'totalTime',
      'childTime',
    ] as const) {
      this[name] = copyRows(this[name], new Float64Array(capacity));
    }
    for (const name of ['kind', 'completion', 'flags'] as const) {
      this[name] = copyRows(this[name], new Uint8Array(capacity));
    }
    this.level = copyRows(this.level, new Int32Array(capacity));
  }
}
