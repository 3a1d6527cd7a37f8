/**
 * The slots that expire, in a binary min-heap by expiry time. A change is O(log n), and O(1) for a new slot that
 * expires last, as under a fixed ttl.
 */
export class ExpiryQueue {
  /** By slot, in epoch milliseconds; 0 or absent for never. */
  private times: number[] = [];
  private heap: number[] = [];
  /** By slot, its index in `heap`. */
  private heapIndexes: number[] = [];

  /** Returns 0 for a slot that never expires. */
  getTime(slot: number): number {
    return this.times[slot] ?? 0;
  }

  /** @param time 0 removes the slot from the queue. */
  setTime(slot: number, time: number): void {
    const { heap, times, heapIndexes } = this;
    if (!time && !times[slot]) {
      // Keeps the arrays dense.
      times[slot] = heapIndexes[slot] = 0;
      return;
    }
    let index = times[slot] ? heapIndexes[slot] : heap.length;
    times[slot] = time;
    let movedSlot = slot;
    if (!time) {
      // The last slot of the heap fills the gap.
      movedSlot = heap.pop() as number;
      if (movedSlot === slot) return;
    }
    const movedTime = times[movedSlot];
    for (;;) {
      let next = (index - 1) >> 1;
      if (index === 0 || times[heap[next]] <= movedTime) {
        next = index * 2 + 1;
        if (next + 1 < heap.length && times[heap[next + 1]] < times[heap[next]]) next++;
        if (next >= heap.length || times[heap[next]] >= movedTime) break;
      }
      heap[index] = heap[next];
      heapIndexes[heap[index]] = index;
      index = next;
    }
    heap[index] = movedSlot;
    heapIndexes[movedSlot] = index;
  }

  hasExpired(slot: number): boolean {
    const time = this.times[slot];
    return !!time && Date.now() >= time;
  }

  /** Returns the slot that expired first, or 0 if none has. */
  findExpiredSlot(): number {
    return this.heap.length > 0 && this.hasExpired(this.heap[0]) ? this.heap[0] : 0;
  }

  /** @param oldSlots By new slot, the current one. */
  createCompacted(oldSlots: number[]): ExpiryQueue {
    const queue = new ExpiryQueue();
    for (const [slot, oldSlot] of oldSlots.entries()) queue.setTime(slot, this.getTime(oldSlot));
    return queue;
  }
}

/** Returns the time `ttl` milliseconds from now. Fake clocks can reach 0, which means never, so that becomes -1. */
export function computeExpiry(ttl: number = Infinity): number {
  return Date.now() + ttl || -1;
}
