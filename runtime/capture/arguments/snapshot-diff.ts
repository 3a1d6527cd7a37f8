import { type ArgumentChange, MAX_ARGUMENT_CHANGES } from '../../protocol/argument-changes.js';
import { mayBeProxy } from '../values/shape.js';
import { truncateText } from '../values/text.js';
import { ArgumentSnapshot, formatLabel, formatPathStep, type Part } from './argument-snapshot.js';

/** Comparison results, in ascending severity. EQUAL is a different object with equal content. */
const [SAME, EQUAL, UNKNOWN, CHANGED] = [0, 1, 2, 3];
const MAX_DEPTH = 24;
const MAX_WORK = 12_000;
const MAX_TEXT_LENGTH = 160;
/** Kinds with a single part, which their label shows. */
const SINGLE_VALUE_KINDS = new Set(['date', 'regexp', 'text', 'boxed']);
/** An object with more fields than this is treated as data, not as an options literal. */
const MAX_OPTION_FIELDS = 16;

/** Computes the differences between the argument snapshots of two calls. */
export class SnapshotDiff {
  /** The paths at which content differs or could not be compared. */
  readonly changed: ArgumentChange[] = [];
  /** The paths of new objects with equal content. */
  readonly renewed: ArgumentChange[] = [];
  work = 0;
  hasReusedSnapshot = false;
  #argument = 0;
  #reusedAncestorCount = 0;
  /** The ancestors of the pair that is being compared. `#names` holds the part names between them. */
  readonly #parents: ArgumentSnapshot[] = [];
  readonly #names: string[] = [];

  /** @param byContent Keys are structural, so identity matters only for class instances. */
  constructor(
    before: Part[],
    after: Part[],
    readonly byContent: boolean,
  ) {
    for (; this.#argument < Math.max(before.length, after.length); this.#argument++) {
      const index = this.#argument;
      if (index >= before.length) this.#recordChange('value', undefined, formatLabel(after[index]));
      else if (index >= after.length) this.#recordChange('value', formatLabel(before[index]), undefined);
      else this.#compare(before[index], after[index]);
    }
  }

  /** Lower for more similar calls. */
  get distance(): number {
    return (
      this.changed.length + Math.min(this.renewed.length, MAX_ARGUMENT_CHANGES) / (MAX_ARGUMENT_CHANGES + 1)
    );
  }

  #compare(before: Part, after: Part): number {
    this.work++;
    if (Object.is(before, after)) return SAME;
    if (!(before instanceof ArgumentSnapshot && after instanceof ArgumentSnapshot))
      return this.#recordReplacement(before, after);
    const isSame = before.identity === after.identity;
    const [was, shape] = [before.shape, after.shape];
    if (!was || !shape) {
      if (isSame) return SAME;
      const isUnread = !was && !shape && before.label === after.label;
      return isUnread ? this.#recordUnreadable(after) : this.#recordReplacement(before, after);
    }
    if (mayBeProxy(was.kind) || mayBeProxy(shape.kind)) return isSame ? SAME : this.#recordUnreadable(after);
    if (was.kind !== shape.kind || was.name !== shape.name) return this.#recordReplacement(before, after);
    // A cycle adds no difference.
    if (this.#parents.includes(after)) return SAME;
    if (!before.parts || !after.parts || this.#parents.length >= MAX_DEPTH || this.work > MAX_WORK) {
      if (isSame) return SAME;
      const isShown = before.label !== undefined && after.label !== undefined && before.label !== after.label;
      return isShown ? this.#recordReplacement(before, after) : this.#recordUnreadable(after);
    }
    const [changed, renewed] = [this.changed.length, this.renewed.length];
    const inside = this.#compareParts(before, after);
    if (inside >= UNKNOWN && SINGLE_VALUE_KINDS.has(shape.kind)) {
      this.changed.length = changed;
      return this.#recordReplacement(before, after);
    }
    if (inside >= UNKNOWN || isSame) return inside;
    if (before.isPartial || after.isPartial) return this.#recordUnreadable(after);
    if (this.byContent && !(shape.kind === 'object' && shape.name !== '')) return inside;
    // New objects nested in an options object are reported too, because each must be made stable. Those in a collection
    // are omitted.
    if (shape.kind !== 'object' || after.parts.size > MAX_OPTION_FIELDS) this.renewed.length = renewed;
    if (before.isReused || after.isReused) this.hasReusedSnapshot = true;
    this.renewed.splice(renewed, 0, this.#createChange('equal', undefined, formatLabel(after)));
    return EQUAL;
  }

  #compareParts(before: ArgumentSnapshot, after: ArgumentSnapshot): number {
    const [old, now] = [before.parts, after.parts] as Map<string, Part>[];
    let worst = SAME;
    const level = this.#parents.push(after) - 1;
    const carried = Number(before.isReused || after.isReused);
    this.#reusedAncestorCount += carried;
    // An insertion or removal shifts later elements, so comparing by index would report all of them.
    const isList = after.shape?.kind === 'array';
    const isResized = isList && old.get('length') !== now.get('length');
    if (isResized) worst = this.#compareResized(old, now, level);
    for (const [name, part] of isResized ? [] : now) {
      if (this.changed.length > MAX_ARGUMENT_CHANGES) {
        worst = CHANGED;
        break;
      }
      this.#names[level] = name;
      const outcome = old.has(name)
        ? this.#compare(old.get(name), part)
        : this.#recordChange('value', undefined, formatLabel(part));
      worst = Math.max(worst, outcome);
    }
    for (const [name, part] of isResized || (worst < CHANGED && old.size === now.size) ? [] : old) {
      this.#names[level] = name;
      if (!now.has(name)) worst = this.#recordChange('value', formatLabel(part), undefined);
      if (this.changed.length > MAX_ARGUMENT_CHANGES) break;
    }
    this.#reusedAncestorCount -= carried;
    this.#parents.pop();
    return worst;
  }

  /** Reports the new length, and the inserted or removed elements if they form one contiguous range. */
  #compareResized(old: Map<string, Part>, now: Map<string, Part>, level: number): number {
    const [was, length] = [old.get('length'), now.get('length')] as number[];
    this.#names[level] = 'length';
    this.#recordReplacement(was, length);
    const isKept = (from: number, to: number): boolean => {
      const [a, b] = [old.get(`${from}`), now.get(`${to}`)];
      this.work++;
      return a instanceof ArgumentSnapshot && b instanceof ArgumentSnapshot
        ? a.identity === b.identity
        : Object.is(a, b);
    };
    const shared = Math.min(was, length);
    let [head, tail] = [0, 0];
    while (head < shared && isKept(head, head)) head++;
    while (head + tail < shared && isKept(was - 1 - tail, length - 1 - tail)) tail++;
    if (head + tail < shared) return CHANGED;
    for (
      let index = head;
      index < Math.max(was, length) - tail && this.changed.length <= MAX_ARGUMENT_CHANGES;
      index++
    ) {
      this.#names[level] = `${index}`;
      if (length > was) this.#recordChange('value', undefined, formatLabel(now.get(`${index}`)));
      else this.#recordChange('value', formatLabel(old.get(`${index}`)), undefined);
    }
    return CHANGED;
  }

  #recordReplacement(before: Part, after: Part): number {
    return this.#recordChange('value', formatLabel(before), formatLabel(after));
  }

  #recordUnreadable(after: ArgumentSnapshot): number {
    const index = this.changed.length;
    this.#recordChange('unread', undefined, formatLabel(after));
    if (after.shape?.kind === 'function' && this.changed[index]) this.changed[index].isFunction = true;
    return UNKNOWN;
  }

  #recordChange(type: ArgumentChange['type'], before: string | undefined, after: string | undefined): number {
    if (this.changed.length <= MAX_ARGUMENT_CHANGES)
      this.changed.push(this.#createChange(type, before, after));
    return CHANGED;
  }

  #createChange(
    type: ArgumentChange['type'],
    before: string | undefined,
    after: string | undefined,
  ): ArgumentChange {
    if (this.#reusedAncestorCount > 0) this.hasReusedSnapshot = true;
    const path = this.#parents.map((parent, level) => formatPathStep(parent, this.#names[level])).join('');
    return {
      type,
      argument: this.#argument,
      path: truncateText(path, MAX_TEXT_LENGTH),
      before: before && truncateText(before, MAX_TEXT_LENGTH),
      after: after && truncateText(after, MAX_TEXT_LENGTH),
    };
  }
}
