import { findPartitionPoint } from '../../protocol/partition-point.js';
import { NO_CALL } from './call-kinds.js';
import { CallRows } from './call-rows.js';
import type { CallTree } from './call-tree.js';
import { FlameRowAllocator } from './flame-row-allocator.js';
import type { TreeOrder } from './tree-order.js';

/** What a bar's width represents: its call count or its duration in milliseconds. */
export type Measure = 'calls' | 'time';

export interface Bar {
  call: number;
  level: number;
  from: number;
  to: number;
}

/**
 * Lays out calls as bars, with the roots adjacent and the idle time between them omitted. Bars are indexed by
 * level, so finding the visible ones is proportional to the pixel count, not the call count. When measured by
 * time, a bar that would overlap another moves to a lower level.
 */
export class FlameLayout {
  #rows: CallRows;
  /** By bar index, which is the row plus the number of dropped rows. */
  #starts: number[] = [];
  #barLevels: number[] = [];
  /** For each level, its bar indexes in ascending order. */
  #levels: number[][] = [];
  #root = { call: NO_CALL, barIndex: 0, level: 0, time: 0 };
  #order: TreeOrder | undefined;
  /** Set if the measure is time and some calls are async. `#settledCount` is the tree's count at its creation. */
  #allocator: FlameRowAllocator | undefined;
  #settledCount = 0;

  constructor(
    readonly tree: CallTree,
    cache: number | undefined,
    readonly measure: Measure,
  ) {
    this.#rows = new CallRows(tree, { cache });
  }

  get depth(): number {
    return this.#levels.length;
  }

  /** `from` and `to` are the extent of all bars. */
  get from(): number {
    return this.#starts[this.#rows.droppedCount] ?? 0;
  }

  get to(): number {
    if (this.#rows.length === 0) return 0;
    const last =
      this.#root.barIndex < this.#rows.droppedCount ? this.#starts.length - 1 : this.#root.barIndex;
    return Math.max(this.#getBarEnd(last), this.#allocator?.maxEnd ?? 0);
  }

  /** Synchronizes the layout with the tree, which must be up to date. */
  update(): this {
    const { order, settledCount, hasPromises } = this.tree;
    const needsAllocator = this.measure === 'time' && hasPromises;
    const hasMoved =
      order !== this.#order || (needsAllocator && (!this.#allocator || settledCount !== this.#settledCount));
    if (hasMoved || this.#rows.update().droppedCount > this.#rows.length) {
      this.#order = order;
      this.#allocator = needsAllocator ? new FlameRowAllocator() : undefined;
      this.#settledCount = settledCount;
      this.#rows = new CallRows(this.tree, this.#rows.filter).update();
      this.#starts = [];
      this.#barLevels = [];
      this.#levels = [];
      this.#root = { call: NO_CALL, barIndex: 0, level: 0, time: 0 };
    }
    const { droppedCount, length } = this.#rows;
    for (let barIndex = this.#starts.length; barIndex < droppedCount + length; barIndex++)
      this.#addBar(barIndex);
    return this;
  }

  findBar(call: number): Bar | undefined {
    const row = this.#rows.findRow(call);
    return row < 0 ? undefined : this.#getBar(row + this.#rows.droppedCount);
  }

  /**
   * Returns the bars on `level` that intersect [`from`, `to`]. Of the bars that start within one
   * `resolution`, only the first and last are returned.
   */
  findBarsInRange(level: number, from: number, to: number, resolution: number): Bar[] {
    const barIndexes = this.#levels[level] ?? [];
    const starts = this.#starts;
    const firstRetained = findPartitionPoint(
      0,
      barIndexes.length,
      (index) => barIndexes[index] >= this.#rows.droppedCount,
    );
    const bars: Bar[] = [];
    let index = Math.max(
      firstRetained,
      findPartitionPoint(
        firstRetained,
        barIndexes.length,
        (candidate) => starts[barIndexes[candidate]] >= from,
      ) - 1,
    );
    while (index < barIndexes.length && starts[barIndexes[index]] <= to) {
      const bar = this.#getBar(barIndexes[index]);
      if (bar.to >= from) bars.push(bar);
      const isPast = (candidate: number): boolean => starts[barIndexes[candidate]] >= bar.from + resolution;
      let stride = 2;
      while (index + stride < barIndexes.length && !isPast(index + stride)) stride *= 4;
      const next = findPartitionPoint(index + 1, Math.min(index + stride, barIndexes.length), isPast);
      index = Math.max(index + 1, next - 1);
    }
    return bars;
  }

  /** The next or the previous bar on a bar's level. */
  findAdjacentBar({ call, level }: Bar, step: 1 | -1): Bar | undefined {
    const barIndexes = this.#levels[level];
    const barIndex = this.#rows.findRow(call) + this.#rows.droppedCount;
    const other =
      barIndexes[findPartitionPoint(0, barIndexes.length, (index) => barIndexes[index] >= barIndex) + step];
    return other >= this.#rows.droppedCount ? this.#getBar(other) : undefined;
  }

  #addBar(barIndex: number): void {
    const { tree } = this;
    const call = this.#getCall(barIndex);
    const time = tree.timeline.log.getTime(tree.getStartEvent(call));
    const before = this.#starts[barIndex - 1] ?? 0;
    const isRoot = tree.getParent(call) === NO_CALL;
    let start = barIndex;
    if (this.measure === 'time') {
      // A hit's time is only the last clock reading, and clocks can go backwards, so preserve the call order.
      const root = this.#root;
      const requestedStart =
        (this.#starts[root.barIndex] ?? 0) + (isRoot ? this.#getDuration(root.call) : time - root.time);
      start = Math.max(requestedStart || 0, !this.#allocator ? before : isRoot ? this.#allocator.maxEnd : 0);
    }
    if (isRoot) this.#root = { call, barIndex, level: tree.getLevel(call), time };
    let level = Math.max(0, tree.getLevel(call) - this.#root.level);
    if (this.#allocator) {
      const isSynchronous = tree.getSettlement(call)?.call !== call;
      [level, start] = this.#allocator.allocateRow(
        call,
        tree.getParent(call),
        start,
        this.#getDuration(call),
        isSynchronous,
      );
    }
    this.#starts.push(start);
    this.#barLevels.push(level);
    while (this.#levels.length <= level) this.#levels.push([]);
    this.#levels[level].push(barIndex);
  }

  #getCall(barIndex: number): number {
    return this.#rows.getCall(barIndex - this.#rows.droppedCount);
  }

  #getBar(barIndex: number): Bar {
    const from = this.#starts[barIndex];
    return {
      call: this.#getCall(barIndex),
      level: this.#barLevels[barIndex],
      from,
      to: this.#getBarEnd(barIndex),
    };
  }

  #getBarEnd(barIndex: number): number {
    const call = this.#getCall(barIndex);
    const width = this.measure === 'calls' ? this.tree.countDescendants(call) + 1 : this.#getDuration(call);
    return this.#starts[barIndex] + width;
  }

  /** A call with no recorded end extends to the start of its last descendant. */
  #getDuration(call: number): number {
    const { tree } = this;
    if (!tree.has(call)) return 0;
    if (tree.getTotalTime(call) >= 0) return tree.getTotalTime(call);
    const { log } = tree.timeline;
    const last = tree.order.getCall(tree.order.getSubtreeEnd(call) - 1);
    return Math.max(0, log.getTime(tree.getStartEvent(last)) - log.getTime(tree.getStartEvent(call))) || 0;
  }
}
