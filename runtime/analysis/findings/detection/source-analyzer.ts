import * as Code from '../../../protocol/event-codes.js';
import type { CacheEvent } from '../../../protocol/events.js';
import { type Call, CallStack, isCallEvent } from './call-stack.js';
import type { Evidence, SourceDetector } from './detector.js';

/** Tracks the call stack of one page, frame or worker, for the detectors whose findings may span caches. */
export class SourceAnalyzer {
  readonly #stack = new CallStack();
  readonly #detectors: SourceDetector<Evidence>[];

  constructor(detectors: SourceDetector<Evidence>[]) {
    this.#detectors = detectors;
  }

  get dependsOnTime(): boolean {
    return this.#detectors.some((detector) => detector.dependsOnTime);
  }

  /**
   * Returns the call that the event starts, ends or stores the result of.
   *
   * @param isMemoized False for the event of a recursion with no cache.
   */
  processEvent(event: CacheEvent, index: number, isMemoized = true): Call | undefined {
    const kind = event.code & Code.KIND_BITS;
    const isCall = isCallEvent(event);
    for (const detector of this.#detectors) detector.beforeEvent?.(event, this.#stack);
    if (isCall && Code.endsCall(kind)) {
      const call = this.#stack.endCall(event);
      if (call) for (const detector of this.#detectors) detector.onCallEnd?.(event, call);
      return call;
    }
    if (isCall && (Code.isAccess(kind) || kind === Code.ENTER)) {
      const call = this.#stack.startCall(event, index, isMemoized);
      for (const detector of this.#detectors) detector.onCallStart?.(event, call);
      return call;
    }
    for (const detector of this.#detectors) detector.onChange?.(event);
    if (Code.isGap(kind)) this.#stack.clear();
    return kind === Code.PUT ? this.#stack.recordPut(event) : undefined;
  }

  listEvidence(now: number): (Evidence & { cache: number })[] {
    return this.#detectors.flatMap((detector) => detector.listEvidence(now));
  }
}
