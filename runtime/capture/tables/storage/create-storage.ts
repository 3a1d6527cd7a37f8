import type { TableSpec } from '../table-spec.js';
import { CellStorage } from './cell-storage.js';
import { LengthStorage } from './length-storage.js';
import { MarkStorage } from './mark-storage.js';
import { MemberStorage } from './member-storage.js';

export function createStorage(table: object, { steps, storage }: TableSpec): CellStorage {
  switch (storage?.type) {
    case 'marks':
      return new MarkStorage(table, steps, storage);
    case 'member':
      return new MemberStorage(table, steps, storage.member);
    case 'length':
      return new LengthStorage(table, steps);
    default:
      return new CellStorage(table, steps);
  }
}
