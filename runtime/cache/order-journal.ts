import { EntryTable, type OrderListener } from './entry-table.js';

/** What a slot held just before a change. The last node of the chain is empty, and has no `next`. */
interface SlotRecord<K> {
  slot: number;
  key?: K;
  older: number;
  next?: SlotRecord<K>;
}

/**
 * Lets each iterator read the list as it was at its first step, without an initial copy.
 *
 * The journal holds only the end of its chain, so what an abandoned iterator left unread is collected with it.
 * After as many changes as there are entries it copies the list once and stops, so that such an iterator does
 * not slow the cache indefinitely.
 */
class OrderJournal<K> implements OrderListener {
  end: SlotRecord<K> = { slot: 0, older: 0 };
  readers = 0;
  #remainingChanges: number;

  /** @param table The source for slots that the chain does not record: the live table, then its copy. */
  constructor(public table: EntryTable<K, unknown>) {
    this.#remainingChanges = table.size;
  }

  beforeUnlink(slot: number): void {
    this.#recordSlot(this.table.getNewerSlot(slot));
    this.#recordSlot(slot);
    if (--this.#remainingChanges < 0) this.beforeRearranging();
  }

  beforeRearranging(): void {
    const live = this.table;
    const copy = new EntryTable<K, unknown>(0);
    copy.links = live.links.slice();
    copy.keys = live.keys.slice();
    this.table = copy;
    live.orderListener = undefined;
  }

  #recordSlot(slot: number): void {
    const { end, table } = this;
    end.older = table.getOlderSlot(slot);
    end.key = table.keys[slot];
    end.slot = slot;
    this.end = end.next = { slot: 0, older: 0 };
  }
}

/** The keys as they were at the first step, most recent first, whatever changes later. A step is amortized O(1). */
export function* iterateKeys<K>(table: EntryTable<K, unknown>): Generator<K, void> {
  table.orderListener ??= new OrderJournal(table);
  const journal = table.orderListener as OrderJournal<K>;
  const initialSlots = new Map<number, Omit<SlotRecord<K>, 'slot'>>();
  let unread = journal.end;
  journal.readers++;
  try {
    for (let slot = table.getOlderSlot(0); slot !== 0;) {
      for (; unread.next; unread = unread.next) {
        if (!initialSlots.has(unread.slot))
          initialSlots.set(unread.slot, { key: unread.key, older: unread.older });
      }
      const record = initialSlots.size > 0 ? initialSlots.get(slot) : undefined;
      const key = record ? record.key : journal.table.keys[slot];
      slot = record ? record.older : journal.table.getOlderSlot(slot);
      yield key as K;
    }
  } finally {
    if (--journal.readers === 0 && table.orderListener === journal) table.orderListener = undefined;
  }
}
