// Decides whether a value was replaced needlessly, and by which expressions. It was if the same code created both
// versions from inputs that are identical, or that were themselves replaced needlessly. A callback that closes over
// changed state has a changed input, so it is never blamed.

import { isObject } from '../../cache/is-object.js';
import type { Cause } from '../../protocol/causes.js';
import { getShape } from '../values/shape.js';
import { type ContentPair, getValueType, pairContent } from './content-pairs.js';
import {
  findRecord,
  type Input,
  type MemoSite,
  type OriginSite,
  toInput,
  ValueRecord,
} from './value-records.js';

const MAX_DEPTH = 24;
/** The number of values that one comparison may read. */
const MAX_WORK = 5000;

/** What creates an unstable value. Code that has no marker is `undefined`, or the first memo that the value defeated. */
type Creator = OriginSite | MemoSite | undefined;
/** The creators that must become stable, with the type of each one's value. */
export type Explanation = ReadonlyMap<Creator, Cause['valueType']>;

const IDENTICAL: Explanation = new Map();

/** One comparison. Each method returns undefined for a real change, and for one that it cannot rule out. */
class ChangeExplainer {
  work = 0;
  #depth = 0;

  compareValues(before: unknown, after: unknown): Explanation | undefined {
    return Object.is(before, after) ? IDENTICAL : this.#compareInputs(toInput(before), toInput(after));
  }

  #compareInputs(before: Input, after: Input): Explanation | undefined {
    if (Object.is(before, after)) return IDENTICAL;
    if (!(before instanceof ValueRecord && after instanceof ValueRecord)) return undefined;
    const isReused = after.site?.type === 'origin' && after.site.isReused;
    if (after.comparedId === before.id && !isReused) return after.explanation;
    if (this.#depth >= MAX_DEPTH) return undefined;
    // A cycle finds this entry, and ends as unexplained.
    after.comparedId = before.id;
    after.explanation = undefined;
    this.#depth++;
    after.explanation = this.#compareRecords(before, after);
    this.#depth--;
    return after.explanation;
  }

  #compareRecords(before: ValueRecord, after: ValueRecord): Explanation | undefined {
    const { site } = after;
    if (site !== before.site) return undefined;
    const [oldValue, newValue] = [before.reference?.deref(), after.reference?.deref()];
    if (site === undefined || (site.type === 'origin' && site.isReused))
      return oldValue && newValue && this.#compareUnmarked(oldValue, newValue);
    const [oldInputs, newInputs] = [before.inputs, after.inputs];
    if (!oldInputs || oldInputs.length !== newInputs?.length) return undefined;
    if (site.type === 'memo') {
      const upstream = mergeExplanations(newInputs, (input, index) =>
        this.#compareInputs(oldInputs[index], input),
      );
      // With identical dependencies, the values belong to two instances.
      if (!upstream?.size) return undefined;
      return new Map(Array.from(upstream, ([creator, valueType]) => [creator ?? site, valueType]));
    }
    const upstream = mergeExplanations(site.paths, ([root, ...names]) =>
      this.#comparePath(oldInputs[root], newInputs[root], names),
    );
    if (!upstream || !newValue) return undefined;
    const explanation = new Map(upstream).set(site, getValueType(newValue));
    if (site.isPure && site.origin.role !== 'argument') return explanation;
    return oldValue && this.#hasEqualContent(oldValue, newValue, site, explanation, 0)
      ? explanation
      : undefined;
  }

  /** Compares the property at the end of `names`, or the last object on that path that can be read safely. */
  #comparePath(before: Input, after: Input, [name, ...names]: string[]): Explanation | undefined {
    if (
      name === undefined ||
      before === after ||
      !(before instanceof ValueRecord && after instanceof ValueRecord)
    )
      return this.#compareInputs(before, after);
    const [oldProperty, newProperty] = [before, after].map(({ reference }) => {
      const object = reference?.deref();
      const isReadable = object && ['object', 'array'].includes(getShape(object).kind);
      return isReadable ? Object.getOwnPropertyDescriptor(object, name) : undefined;
    });
    return oldProperty && newProperty && 'value' in oldProperty && 'value' in newProperty
      ? this.#comparePath(toInput(oldProperty.value), toInput(newProperty.value), names)
      : this.#compareInputs(before, after);
  }

  /** Compares objects of unknown origin, such as a library's copy of its props, by their content. */
  #compareUnmarked(before: object, after: object): Explanation | undefined {
    const pairs = this.#pairContent(before, after);
    if (typeof pairs === 'string') return undefined;
    const parts = mergeExplanations(pairs, ([oldPart, newPart]) => this.compareValues(oldPart, newPart));
    return parts && new Map(parts).set(undefined, getValueType(after));
  }

  /**
   * Looks for a difference that the identical inputs of `site` do not rule out, such as a timestamp. What cannot be
   * read counts as equal, unless the value is filled after its creation and so may hold anything.
   */
  #hasEqualContent(
    before: unknown,
    after: unknown,
    site: OriginSite,
    explanation: Map<Creator, Cause['valueType']>,
    level: number,
  ): boolean {
    if (Object.is(before, after)) return true;
    if (!isObject(before) || !isObject(after)) return false;
    // A hook reads its options one by one, so each unstable option is a cause of its own.
    const isOption = level === 1 && site.origin.role === 'argument' && findRecord(after)?.site;
    const option = isOption ? this.compareValues(before, after) : undefined;
    for (const [optionSite, valueType] of option ?? []) explanation.set(optionSite, valueType);
    if (option) return true;
    const pairs = level < MAX_DEPTH ? this.#pairContent(before, after) : 'unreadable';
    if (typeof pairs === 'string') return pairs === 'unreadable' && site.origin.obstacle !== 'mutation';
    return pairs.every(([oldPart, newPart]) =>
      this.#hasEqualContent(oldPart, newPart, site, explanation, level + 1),
    );
  }

  #pairContent(before: object, after: object): ContentPair[] | 'different' | 'unreadable' {
    const pairs = this.work < MAX_WORK ? pairContent(before, after, MAX_WORK) : 'unreadable';
    this.work += typeof pairs === 'string' ? 1 : pairs.length + 1;
    return pairs;
  }
}

/** Returns the union of the explanations of all `items`, or undefined if one has none. */
function mergeExplanations<T>(
  items: readonly T[],
  explain: (item: T, index: number) => Explanation | undefined,
): Explanation | undefined {
  let merged = IDENTICAL;
  for (const [index, item] of items.entries()) {
    const explanation = explain(item, index);
    if (explanation === undefined) return undefined;
    if (explanation.size > 0) merged = merged.size === 0 ? explanation : new Map([...merged, ...explanation]);
  }
  return merged;
}

/** Returns undefined if `after` really differs from `before`, or may. It runs no getter and no Proxy trap. */
export function explainChange(before: unknown, after: unknown): Explanation | undefined {
  return new ChangeExplainer().compareValues(before, after);
}
