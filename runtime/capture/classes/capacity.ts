import type { ClassSpec } from './class-spec.js';
import type { InstanceState } from './state/slots.js';

/** A cache's limit on its entry count: the one that its source declares, or else the one that its evictions show. */
export class Capacity {
  /** The size before each eviction so far, or Infinity once it has varied. */
  #observed: number | undefined;
  /** It has kept an entry with a limit of 0, which many caches take for no limit. */
  #isZeroUnlimited = false;

  /** @param override The `maxSize` option of `observe`. */
  constructor(
    readonly state: InstanceState,
    readonly spec: ClassSpec,
    readonly override: number | undefined,
  ) {}

  /** Returns the limit, or Infinity if it is unknown or the store method does not enforce it. */
  getMaxSize(): number {
    const { capacity } = this.spec;
    if (capacity?.isSoft || capacity?.isWeight) return this.override ?? Infinity;
    return this.override ?? this.#readDeclared() ?? this.#observed ?? Infinity;
  }

  /** Returns the size at which the cache trims itself, even if a separate method does that. */
  getThreshold(): number {
    return Math.min(this.getMaxSize(), this.#readDeclared() ?? Infinity);
  }

  #readDeclared(): number | undefined {
    const limit = this.state.readCapacity();
    return limit === 0 && this.#isZeroUnlimited ? undefined : limit;
  }

  /** A store has added a key to `previousSize` entries. */
  recordInsertion(previousSize: number, hasEvicted: boolean): void {
    this.#isZeroUnlimited ||= this.state.readCapacity() === 0;
    if (hasEvicted)
      this.#observed = (this.#observed ?? previousSize) === previousSize ? previousSize : Infinity;
    else if (previousSize >= (this.#observed ?? Infinity)) this.#observed = Infinity;
  }
}
