import { PENDING } from '../../protocol/event-codes.js';
import { formatEntriesLabel } from './entries.js';
import type { Journal, UndoRecord } from './journal.js';
import { createEntryReader } from './key-index.js';

/** One edit that can be undone. */
export interface Change {
  /** The text after "Undo", such as `edit of fib(5)`. */
  label: string;
  /** The number of entries that it retains. */
  weight: number;
  undoRecord?: UndoRecord;
  /** A sentence about an unexpected effect of the edit. */
  warning?: string | undefined;
  /** Reverts the edit, or throws without changing anything. Returns true if the caller must emit a snapshot. */
  revert(): boolean;
}

const MAX_CHANGES = 50;
/** The oldest changes are discarded beyond this total weight. The newest is always kept. */
const MAX_WEIGHT = 1_000_000;

/** One cache's edits, newest last. */
export class UndoStack {
  readonly journal: Journal;
  readonly #changes: Change[] = [];

  constructor(journal: Journal) {
    this.journal = journal;
  }

  get label(): string | null {
    return this.#changes.at(-1)?.label ?? null;
  }

  push(change: Change): void {
    const changes = this.#changes;
    changes.push(change);
    const getTotalWeight = (): number => changes.reduce((sum, item) => sum + item.weight, 0);
    while (changes.length > MAX_CHANGES || (changes.length > 1 && getTotalWeight() > MAX_WEIGHT)) {
      this.#release(changes.shift() as Change);
    }
  }

  /** A change that cannot be reverted is discarded, so that earlier changes remain reachable. */
  undo(): { needsSnapshot: boolean; warning: string | undefined } {
    const change = this.#changes.pop();
    if (change === undefined) return { needsSnapshot: false, warning: 'There is nothing to undo.' };
    try {
      return { needsSnapshot: change.revert(), warning: this.#formatRestoreWarning(change) };
    } catch (error) {
      return {
        needsSnapshot: false,
        warning: `Cannot undo the ${change.label}: ${(error as Error).message}`,
      };
    } finally {
      this.#release(change);
    }
  }

  #formatRestoreWarning({ undoRecord }: Change): string | undefined {
    if (!undoRecord?.removed.size) return undefined;
    const { target } = this.journal;
    const read = createEntryReader(target);
    const missing = Array.from(undoRecord.removed.values(), ({ entry }) => entry).filter(
      ({ key }) => !read(key),
    );
    if (missing.length === 0) return undefined;
    const isSettled = missing.every(({ flags }) => flags & PENDING);
    const reason = isSettled
      ? 'a promise that settles outside the cache is not kept'
      : 'the cache did not accept it';
    return `Undo could not restore ${formatEntriesLabel(target, missing)}: ${reason}.`;
  }

  #release({ undoRecord }: Change): void {
    if (undoRecord) this.journal.release(undoRecord);
  }
}
