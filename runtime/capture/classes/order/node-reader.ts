import { preserveRegExpStatics } from '../../../protocol/regexp-statics.js';
import type { CacheIndex } from '../state/cache-index.js';
import { ABSENT } from '../state/containers.js';
import { type FieldName, listFields, readField } from '../state/fields.js';
import type { Slot } from '../state/slots.js';

/** Reads the links of a list, and the pointers to its ends, as the nodes that they refer to. */
export interface NodeReader {
  readField(node: unknown, name: FieldName): unknown;
  /** Returns the fields that may be links. */
  listFields(node: unknown): [name: FieldName, value: unknown][];
  readSlot(slot: Slot): unknown;
}

export const REFERENCE_READER: NodeReader = { readField, listFields, readSlot: (slot) => slot.read() };

const LINK_NAME_PAIRS = [
  ['prev', 'next'],
  ['previous', 'next'],
  ['pre', 'next'],
  ['older', 'newer'],
  ['left', 'right'],
];

/** Returns the conventional name of the link opposite to `name`, if `node` has such a field. */
export function findOppositeName(name: FieldName, node: object): string | undefined {
  const opposites = LINK_NAME_PAIRS.flatMap((pair) => (pair.includes(name as string) ? pair : []));
  return opposites.find((opposite) => opposite !== name && Object.hasOwn(node, opposite));
}

/** For a list whose links are keys of the index. Any number could be a key, so only conventional names count. */
export function createKeyReader(index: CacheIndex): NodeReader {
  const findNode = (key: unknown): unknown => {
    const node = typeof key === 'string' || typeof key === 'number' ? index.find(key) : ABSENT;
    return node === ABSENT ? undefined : node;
  };
  const endSlots = new Map<Slot, boolean>();
  const isEndName = ({ name }: Slot): boolean =>
    preserveRegExpStatics(() => /head|tail|first|last|newest|oldest/i.test(name));
  return {
    readField: (node, name) => findNode(readField(node, name)),
    listFields: (node) =>
      listFields(node)
        .filter(([name]) => findOppositeName(name, node as object) !== undefined)
        .map(([name, key]) => [name, findNode(key)]),
    readSlot: (slot) => (endSlots.getOrInsertComputed(slot, isEndName) ? findNode(slot.read()) : undefined),
  };
}
