/** An offset below this is treated as zero. */
const TOLERANCE_MS = 1000;

/**
 * Estimates a source's `Date.now()`, which determines entry ages and expiry. It differs from the panel's on a
 * remote device or under fake timers. Batch latency is unbounded, so the offset is corrected only by a
 * reading that is inconsistent with it.
 */
export class PageClock {
  #offset = 0;
  /** The lower bound of the next batch's send time, on the panel's clock. */
  #earliestSendTime = Date.now();
  #reading = Number.NaN;
  #readAt = 0;
  #isFrozen = false;

  now(): number {
    return this.#isFrozen ? this.#reading : Date.now() + this.#offset;
  }

  /** @param reading The source's `Date.now()` when it sent the batch that just arrived. */
  recordReading(reading: number): void {
    const arrival = Date.now();
    if (reading === this.#reading) {
      this.#isFrozen = this.#offset !== 0 && arrival - this.#readAt > TOLERANCE_MS;
      return;
    }
    const sentAt = reading - this.#offset;
    if (sentAt > arrival + TOLERANCE_MS || sentAt < this.#earliestSendTime - TOLERANCE_MS) {
      this.#offset = Math.abs(reading - arrival) > TOLERANCE_MS ? reading - arrival : 0;
    }
    this.#earliestSendTime = reading - this.#offset;
    this.#reading = reading;
    this.#readAt = arrival;
    this.#isFrozen = false;
  }
}
