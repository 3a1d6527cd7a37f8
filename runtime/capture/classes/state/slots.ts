import type { ClassSpec, RootReader, RootSpec } from '../class-spec.js';
import { getContainerType, isCollectionType } from './containers.js';
import {
  type FieldName,
  isReadableArray,
  listFields,
  readField,
  readStateProperty,
  UnreadableStateError,
} from './fields.js';

/** A location in a cache's state: a root, or a field of the object in a root. Its value may be replaced. */
export interface Slot {
  /** Such as `list.head`. */
  readonly name: string;
  readonly role?: RootSpec['role'];
  read(): unknown;
}

/** The state of one instance. A name always has the same Slot object. */
export class InstanceState {
  readonly roots: Slot[];
  readonly #instance: object;
  readonly #spec: ClassSpec;
  readonly #reader: RootReader | undefined;
  readonly #nestedSlots = new Map<string, Slot>();

  constructor(instance: object, spec: ClassSpec, reader: RootReader | undefined) {
    this.#instance = instance;
    this.#spec = spec;
    this.#reader = reader;
    this.roots = spec.roots.map(({ name, role, isField }, index) => ({
      name,
      role,
      read: isField ? () => readStateProperty(instance, name) : () => this.#readRoot(index),
    }));
    // The instance may extend Map, or be the sentinel of its own list.
    const isCollection = isCollectionType(getContainerType(instance));
    this.roots.push({ name: 'this', role: isCollection ? 'index' : undefined, read: () => instance });
  }

  /** Returns the limit that the source compares the size with, if it is known and is a count. */
  readCapacity(): number | undefined {
    const { capacity, roots } = this.#spec;
    const limit = capacity && !capacity.isWeight ? this.#readRoot(roots.length) : undefined;
    // A limit from an environment variable or an attribute is a string.
    const count = typeof limit === 'string' && limit !== '' ? Number(limit) : limit;
    return typeof count === 'number' && count >= 0 ? Math.floor(count) : undefined;
  }

  /** Returns the roots, then their fields. The fields of an index, and of a value that `isEntry` accepts, are no state. */
  listSlots(isEntry: (value: unknown, slot: Slot) => boolean = () => false): Slot[] {
    const slots = [...this.roots];
    for (const root of this.roots) {
      const value = root.read();
      const isIndex = root.role === 'index' && root.name !== 'this';
      if (isIndex || isReadableArray(value) || isEntry(value, root)) continue;
      for (const [field] of listFields(value)) {
        const name = root.name === 'this' ? String(field) : `${root.name}.${String(field)}`;
        if (!this.roots.some((other) => other.name === name))
          slots.push(this.#getNestedSlot(name, root, field));
      }
    }
    return slots;
  }

  #getNestedSlot(name: string, root: Slot, field: FieldName): Slot {
    let slot = this.#nestedSlots.get(name);
    if (!slot) {
      slot = { name, read: () => readField(root.read(), field) };
      this.#nestedSlots.set(name, slot);
    }
    return slot;
  }

  #readRoot(index: number): unknown {
    try {
      return this.#reader?.(this.#instance as never, index, readStateProperty);
    } catch (error) {
      if (error instanceof UnreadableStateError) throw error;
      return undefined; // The variable or the private field is not initialized yet.
    }
  }
}
