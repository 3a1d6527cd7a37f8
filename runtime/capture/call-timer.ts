// Two clock reads cost several times as much as a very fast call. While no panel is connected, only a sample of a fast
// function's calls in a tight loop is timed. The others are marked UNTIMED and show no duration. A slow sample, or a
// call with nested calls, restores timing for every call.

import { CALL, CODE_BITS, HIT, KIND_BITS, MISS, RETURN, UNTIMED } from '../protocol/event-codes.js';
import type { EventFields } from '../protocol/event-fields.js';
import type { BufferedKey, EventBuffer } from './event-buffer.js';

const SAMPLE_SIZE = 32;
const CALLS_BETWEEN_SAMPLES = 2016;
/** The maximum total duration of a sample: 2 µs per call. */
const MAX_SAMPLE_MS = 0.064;
/** A call without nested calls emits at most a miss, an eviction, a put and a return. */
const MAX_EVENTS = 4;

const PLAIN_START = MISS | CALL;
const PLAIN_END = RETURN | CALL;

type EventValue = number | string | undefined;

export function isStartOrEnd(code: number): boolean {
  return (code & CALL) !== 0 && (code & KIND_BITS) !== HIT;
}

/** Writes the start and end events of one function's calls, and selects those that read the clock. */
export class CallTimer {
  readonly #buffer: EventBuffer;
  readonly #cache: number;
  #untimedLeft = 0;
  /** The depth of the untimed call that is running, or -1. */
  #untimedDepth = -1;
  /** The depth of the running call that its own cache has marked UNTIMED, or -1. */
  #markedDepth = -1;
  #sampled = 0;
  #sampledMs = 0;
  #startedAt = 0;
  #startTime = 0;

  constructor(buffer: EventBuffer, cache: number) {
    this.#buffer = buffer;
    this.#cache = cache;
  }

  write(marked: number, key: BufferedKey, value: EventValue, depth: number, fields?: EventFields): void {
    const buffer = this.#buffer;
    const code = marked & CODE_BITS;
    const isPlain = fields === undefined && buffer.isIdleBurst && buffer.index < buffer.plainUntil;
    if (isPlain && code === PLAIN_START && this.#untimedLeft > 0 && this.#untimedDepth === -1) {
      buffer.append(marked | UNTIMED, this.#cache, key, value, depth);
      this.#untimedLeft--;
      this.#untimedDepth = depth;
    } else if (isPlain && code === PLAIN_END && depth === this.#untimedDepth) {
      this.#untimedDepth = -1;
      buffer.append(marked, this.#cache, key, value, depth);
    } else if ((code & (KIND_BITS | UNTIMED)) === (MISS | UNTIMED) || depth === this.#markedDepth) {
      this.#markedDepth = (code & KIND_BITS) === MISS && code & UNTIMED ? depth : -1;
      buffer.write(marked, this.#cache, key, value, depth, false, undefined, fields);
    } else this.#writeTimed(marked, key, value, depth, fields);
  }

  #writeTimed(
    marked: number,
    key: BufferedKey,
    value: EventValue,
    depth: number,
    fields?: EventFields,
  ): void {
    const buffer = this.#buffer;
    const code = marked & CODE_BITS;
    const isInUntimed = this.#untimedDepth !== -1;
    this.#untimedDepth = -1;
    buffer.write(marked, this.#cache, key, value, depth, true, undefined, fields);
    if (!buffer.isIdleBurst || (code !== PLAIN_END && (code !== PLAIN_START || isInUntimed))) {
      this.#startSample(0);
    } else if (code === PLAIN_START) {
      this.#startedAt = buffer.next;
      this.#startTime = buffer.lastTime;
    } else if (!isInUntimed) {
      this.#sampledMs += buffer.lastTime - this.#startTime;
      if (buffer.next - this.#startedAt >= MAX_EVENTS || this.#sampledMs > MAX_SAMPLE_MS)
        this.#startSample(0);
      else if (++this.#sampled === SAMPLE_SIZE) this.#startSample(CALLS_BETWEEN_SAMPLES);
    }
  }

  #startSample(after: number): void {
    this.#untimedLeft = after;
    this.#sampled = this.#sampledMs = 0;
  }
}
