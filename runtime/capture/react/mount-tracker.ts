// A page may have several renderers, of which only some are instrumented. Each of them reads `compare` when it mounts a
// simple memo, but only an instrumented one then reports the mount. Instances under any other are not watched.

import type { Props } from './input-comparer.js';
import { type Fiber, getRenderingFiber } from './owner.js';

let hasInstrumentedRenderer = false;

/** An instrumented renderer calls this when its module is evaluated. */
export function registerRenderer(): void {
  hasInstrumentedRenderer = true;
}

/** Decides which mounts of one simple memo are watched. */
export class MountTracker {
  readonly #memoType: object;
  readonly #reportUnwatched: () => void;
  /** The fibers that an instrumented renderer has mounted, and the props of those that have not rendered yet. */
  readonly #reportedMounts = new WeakSet<Fiber | Props>();
  #hasUnreportedRead = false;

  /** @param reportUnwatched Called, possibly many times, when an instance is not watched. */
  constructor(memoType: object, reportUnwatched: () => void) {
    this.#memoType = memoType;
    this.#reportUnwatched = reportUnwatched;
  }

  /** The reader of `compare` is a renderer, or a module that copies the memo's properties. */
  recordCompareRead(): void {
    this.#hasUnreportedRead = true;
    const fiber = getRenderingFiber();
    if (fiber?.type === this.#memoType) void this.#checkMount(fiber);
    else if (!hasInstrumentedRenderer) void this.#checkMount(undefined);
  }

  recordMount(fiber: Fiber): void {
    this.#hasUnreportedRead = false;
    this.#reportedMounts.add(fiber).add(fiber.pendingProps);
  }

  /** Returns whether the render that starts with `props` is a mount by an instrumented renderer. */
  takeMount(props: Props): boolean {
    return this.#reportedMounts.delete(props);
  }

  /** For a render that belongs to no watched instance. A server renderer does not read `compare`, and is ignored. */
  recordUnknownRender(): void {
    if (this.#hasUnreportedRead) this.#reportUnwatched();
  }

  /** Waits for a microtask, because the renderer's report, or the evaluation of its module, follows the read. */
  async #checkMount(fiber: Fiber | undefined): Promise<void> {
    await undefined;
    if (fiber ? !this.#reportedMounts.has(fiber) : !hasInstrumentedRenderer) this.#reportUnwatched();
  }
}
