import type { EntryTable } from './entry-table.js';
import { NEWER, OLDER } from './layout.js';

/** Moves an entry to just ahead of `older`; with 0, to the end. Only undo needs it, so it is a separate module. */
export function moveAhead(table: EntryTable<unknown, unknown>, slot: number, older: number): void {
  table.orderListener?.beforeRearranging();
  const { links } = table;
  links[(links[(slot << 2) | OLDER] << 2) | NEWER] = links[(slot << 2) | NEWER];
  links[(links[(slot << 2) | NEWER] << 2) | OLDER] = links[(slot << 2) | OLDER];
  const newer = links[(older << 2) | NEWER];
  links[(slot << 2) | OLDER] = older;
  links[(slot << 2) | NEWER] = newer;
  links[(older << 2) | NEWER] = slot;
  links[(newer << 2) | OLDER] = slot;
}
