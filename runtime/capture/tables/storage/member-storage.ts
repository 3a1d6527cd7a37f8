import { isObject } from '../../../cache/is-object.js';
import { isProxy } from '../../values/proxy.js';
import { getMapSize, getOwnValue, getSetSize } from '../../values/reflection.js';
import { getShape } from '../../values/shape.js';
import { getListLength, isList, NO_ROW, type Path } from '../cells.js';
import { CellStorage } from './cell-storage.js';

/** Reads `container[member]` without running the application's code. */
function readMember(container: object, member: string): unknown {
  if (isProxy(container)) return undefined;
  if (member === 'length' && isList(container)) return getListLength(container);
  const kind = member === 'size' && getShape(container).kind;
  if (kind === 'map') return getMapSize(container);
  return kind === 'set' ? getSetSize(container) : getOwnValue(container, member);
}

function copyEmptyContainer(container: object): object {
  const { kind } = getShape(container);
  if (kind === 'map') return new Map();
  if (kind === 'set') return new Set();
  if (kind === 'array') return Array.prototype.slice.call(container);
  if (kind === 'typed-array') return Uint8Array.prototype.slice.call(container);
  return Object.create(Object.getPrototypeOf(container), Object.getOwnPropertyDescriptors(container));
}

/**
 * Each cell holds a container, and one member tells whether it is empty: `memo[n][0] !== -1` or `memo[n].length`.
 * The function may fill the container in place, so the sentinel is a copy, and so is each cell that is emptied.
 */
export class MemberStorage extends CellStorage {
  constructor(
    table: object,
    steps: readonly boolean[],
    readonly member: string,
  ) {
    super(table, steps);
  }

  override recordEmptyCell(path: Path, value: unknown): void {
    if (this.sentinel === NO_ROW)
      super.recordEmptyCell(path, isObject(value) && !isProxy(value) ? copyEmptyContainer(value) : value);
  }

  override isEmpty(value: unknown): boolean {
    if (!isObject(value)) return super.isEmpty(value);
    const { member, sentinel } = this;
    const memberValue = readMember(value, member);
    if (member === 'length' || member === 'size') return memberValue === 0;
    return isObject(sentinel) && Object.is(memberValue, readMember(sentinel, member));
  }

  protected override createEmptyCell(): unknown {
    return isObject(this.sentinel) ? copyEmptyContainer(this.sentinel) : this.sentinel;
  }
}
