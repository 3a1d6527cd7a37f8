import type { CacheMetadata, SourceLocation } from '../../protocol/events.js';

/**
 * What a method does. The first six take a key as their first argument.
 *
 * - `compute` is a lookup that stores a value on a miss. The calls nested in it are operations of their own.
 * - `has` and `peek` read an entry without using it.
 * - `other` changes the cache in some other way, such as by pruning or resizing.
 */
export type MethodRole = 'lookup' | 'compute' | 'store' | 'has' | 'peek' | 'delete' | 'clear' | 'other';

export interface MethodSpec {
  role: MethodRole;
  /** The property of the instance that holds the method, unless it starts with `#`. */
  name: string;
  /** Where it is defined. `observe` does not know. */
  location?: SourceLocation;
}

/** A field or a closure variable that holds part of the cache's state. */
export interface RootSpec {
  name: string;
  /** A public field of the instance. */
  isField?: boolean;
  /**
   * The lookup method reads an `index` with the key. Of two generations, the young one is listed first. An `order`
   * is another container that receives the key.
   */
  role?: 'index' | 'order';
}

/**
 * Returns the current value of `roots[index]`, or the capacity for `roots.length`. It may throw.
 *
 * @param readProperty Reads a public property, which may have become a getter.
 */
export type RootReader = (
  instance: never,
  index: number,
  readProperty: (object: unknown, name: PropertyKey) => unknown,
) => unknown;

/** What the source of a hand-written cache class or factory shows. The rest is inferred at run time. */
export interface ClassSpec {
  /** `name` is the class's or the factory's, for an instance that no variable names. */
  metadata: Pick<CacheMetadata, 'name' | 'place' | 'dependency'>;
  roots: RootSpec[];
  methods: MethodSpec[];
  /** Present if the `RootReader` can read the limit that the size is compared with. */
  capacity?: {
    /** It limits a sum of weights, and not the entry count. */
    isWeight?: boolean;
    /** The store method does not enforce it. */
    isSoft?: boolean;
    /** A subclass adds it. An instance that lacks it is a plain collection. */
    isInSubclass?: boolean;
  };
  /** The policy that the source suggests. The cache's behaviour overrides it. */
  policy?: 'lru' | 'fifo' | 'lfu' | 'sieve' | 'two-generation';
  /** The class is named LRU, so a lookup that does not promote is a bug and not FIFO. */
  isNamedLru?: boolean;
  /** The class is named FIFO, so it stays one if its store moves an existing entry. */
  isNamedFifo?: boolean;
  /** The field of an index value that the lookup method returns. */
  valueField?: string;
  /** Every operation is recorded, however many there are. */
  unlimited?: boolean;
  /** `observe` has wrapped the methods, so no hook reports what happens inside them. */
  isObserved?: boolean;
}
