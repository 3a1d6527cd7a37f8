import { CallKey } from '../../../cache/call-key.js';
import type { Target, TargetEntry } from '../../../cache/probe.js';
import { toKeyId } from '../../../capture/raw-values.js';
import type { MemoryEstimate } from '../../../protocol/commands.js';
import type { CacheMetadata } from '../../../protocol/events.js';
import { getPointerSize, HeapSizes } from './heap-sizes.js';
import { MemoryWalk } from './memory-walk.js';

/** The approximate bytes per entry of a cache's index and list. */
const ENTRY_OVERHEAD = 48;
/** Reading the clock costs more than a step. */
const STEPS_PER_READING = 64;
/** An unfinished estimate releases its entries after this timeout. */
const IDLE_TIMEOUT_MS = 10_000;

/** One traversal of the entries that a cache had at its start, newest first. */
class Pass {
  /** The unvisited entries, newest last. */
  readonly #waiting: TargetEntry[];
  readonly #total: number;
  readonly #metadata: CacheMetadata;
  readonly #sizes = new HeapSizes(getPointerSize());
  readonly #walk = new MemoryWalk(this.#sizes);
  #current: TargetEntry | undefined;
  #bytesBefore = 0;

  constructor(target: Target) {
    this.#waiting = target.list().reverse();
    this.#total = this.#waiting.length;
    this.#metadata = target.metadata;
  }

  advance(deadline: number, listsEntries: boolean): MemoryEstimate {
    const walk = this.#walk;
    const entries: MemoryEstimate['entries'] = [];
    for (let steps = 1; steps % STEPS_PER_READING !== 0 || performance.now() < deadline; steps++) {
      if (walk.step()) continue;
      if (this.#current && listsEntries) {
        entries.push([toKeyId(this.#current.key, this.#metadata), walk.bytes - this.#bytesBefore]);
      }
      this.#current = this.#waiting.pop();
      if (this.#current === undefined) break;
      this.#begin(this.#current);
    }
    const measured = this.#total - this.#waiting.length - (this.#current ? 1 : 0);
    const { bytes, unread } = walk;
    return { done: measured === this.#total, measured, total: this.#total, bytes, unread, entries };
  }

  #begin({ key, value }: TargetEntry): void {
    const walk = this.#walk;
    this.#bytesBefore = walk.bytes;
    walk.bytes += ENTRY_OVERHEAD;
    walk.add(value);
    if (!CallKey.is(key)) {
      walk.add(key);
      return;
    }
    const args = key.args();
    walk.bytes += this.#sizes.estimateObject(4) + this.#sizes.estimateArray(args.length);
    walk.add(key.custom);
    // A weak cache retains no argument.
    if (this.#metadata.keyMode !== 'weak') for (const arg of args) walk.add(arg);
  }
}

/** One panel's unfinished estimates. */
export class MemoryEstimator {
  readonly #passes = new Map<number, { pass: Pass; timer: ReturnType<typeof setTimeout> }>();

  /** Resumes or starts the traversal of this cache, for about `budget` milliseconds. */
  run(
    id: number,
    target: Target,
    options: { budget: number; restart: boolean; entries: boolean },
  ): MemoryEstimate {
    const deadline = performance.now() + options.budget;
    const unfinished = options.restart ? undefined : this.#passes.get(id)?.pass;
    this.#forget(id);
    const pass = unfinished ?? new Pass(target);
    const estimate = pass.advance(deadline, options.entries);
    if (estimate.done) return estimate;
    const timer = setTimeout(() => this.#forget(id), IDLE_TIMEOUT_MS);
    (timer as { unref?(): void }).unref?.();
    this.#passes.set(id, { pass, timer });
    return estimate;
  }

  dispose(): void {
    for (const id of this.#passes.keys()) this.#forget(id);
  }

  #forget(id: number): void {
    clearTimeout(this.#passes.get(id)?.timer);
    this.#passes.delete(id);
  }
}
