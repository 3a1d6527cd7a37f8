import {
  ABSENT,
  type ContainerType,
  getContainerType,
  MAP_TYPE,
  OBJECT_TYPE,
  readCell,
} from './containers.js';
import type { Slot } from './slots.js';

/**
 * The containers that a lookup finds a key in: one, or one for each generation or segment. The value for a key is its
 * cell, which is the payload or a node around it.
 */
export class CacheIndex {
  /** The one that receives new keys is first. */
  slots: Slot[] = [];
  /** A parallel container that the lookup tests first. A key that it lacks misses, even if its value is still stored. */
  guard: Slot | undefined;
  type: ContainerType = MAP_TYPE;
  /** Cells that mean "removed", as in `index[key] = undefined`. */
  emptyCells: unknown[] = [];
  #containers: (object | undefined)[] = [];

  /** Whether the first slot holds a container that can be read. */
  get isReadable(): boolean {
    return this.#containers[0] !== undefined;
  }

  setSlots(slots: Slot[]): void {
    this.slots = slots;
    this.guard = undefined;
    this.type = getContainerType(slots[0]?.read()) ?? MAP_TYPE;
    this.emptyCells = this.type === OBJECT_TYPE ? [undefined] : [];
    this.#containers = [];
    this.refresh();
  }

  /** Reads the slots again. Returns true if a container has been replaced. */
  refresh(): boolean {
    let isReplaced = false;
    for (let index = 0; index < this.slots.length; index++) {
      const value = this.slots[index].read();
      if (value === this.#containers[index]) continue;
      const container = getContainerType(value) === this.type ? (value as object) : undefined;
      isReplaced ||= container !== this.#containers[index];
      this.#containers[index] = container;
    }
    return isReplaced;
  }

  /** Returns the cell of `key`, or ABSENT. */
  find(key: unknown): unknown {
    for (const container of this.#containers) {
      const cell = this.#readCell(container, key);
      if (cell !== ABSENT) return cell;
    }
    return ABSENT;
  }

  has(key: unknown): boolean {
    return this.find(key) !== ABSENT;
  }

  /** Replaces the cell of a present key. Returns false if the container is frozen. */
  replace(key: unknown, cell: unknown): boolean {
    const container = this.#containers.find((candidate) => this.#readCell(candidate, key) !== ABSENT);
    return container !== undefined && this.type.write(container, key, cell);
  }

  /** Returns the entry count where it takes O(1). */
  getSize(): number | undefined {
    const [container] = this.#containers;
    if (!container || this.slots.length > 1) return undefined;
    const guard = this.guard?.read();
    return this.type.getSize(getContainerType(guard) === this.type ? (guard as object) : container);
  }

  /** Returns the keys of one container, by its position in `slots`. */
  listContainerKeys(position: number): unknown[] {
    const container = this.#containers[position];
    const keys = container ? Array.from(this.type.iterateKeys(container)) : [];
    return this.type === OBJECT_TYPE || this.guard
      ? keys.filter((key) => this.#readCell(container, key) !== ABSENT)
      : keys;
  }

  /** Returns all keys, those of the last container first. */
  listKeys(): unknown[] {
    if (this.slots.length === 1) return this.listContainerKeys(0);
    return [
      ...new Set(
        this.slots
          .map((_, index) => this.listContainerKeys(index))
          .reverse()
          .flat(),
      ),
    ];
  }

  #readCell(container: object | undefined, key: unknown): unknown {
    if (this.guard && readCell(this.guard.read(), key) === ABSENT) return ABSENT;
    const cell = container ? this.type.read(container, key) : ABSENT;
    return this.emptyCells.includes(cell) ? ABSENT : cell;
  }
}
