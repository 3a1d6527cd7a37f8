import { isObject } from '../../cache/is-object.js';
import {
  type ArgumentChange,
  type ArgumentChanges,
  MAX_ARGUMENT_CHANGES,
} from '../../protocol/argument-changes.js';
import { formatPropertyStep, SnapshotReader } from '../arguments/argument-snapshot.js';
import { SnapshotDiff } from '../arguments/snapshot-diff.js';
import { getSerial } from '../values/digest.js';
import { previewValue } from '../values/preview.js';
import { readRenderedContent } from './element-content.js';
import { formatUnread, type ReadBudget } from './read-budget.js';

export type Props = Record<string, unknown>;
/** The dependencies of a hook, or the props of a component. React has already read each of them. */
export type Inputs = readonly unknown[] | Props;

/** A change below one input. */
type ValueChange = Omit<ArgumentChange, 'argument'>;

/** The number of values that one comparison reads while no panel is connected. */
const MAX_IDLE_VALUES = 200;
const NEW_FUNCTION: ValueChange[] = [{ type: 'unread', path: '', after: 'ƒ', isFunction: true }];
const ABSENT = Symbol('absent');

/** By the newer object. A parent often passes one object to many instances, and to several sites. */
const comparisons = new WeakMap<object, { serial: number; changes: ValueChange[] }>();

/** Computes how the inputs of a miss differ from those that React compared them with. */
export class InputComparer {
  readonly #budget: ReadBudget;

  constructor(budget: ReadBudget) {
    this.#budget = budget;
  }

  /** Returns the `changes` field of a MISS. */
  describeChanges(previous: Inputs, inputs: Inputs): string {
    const groups = Array.isArray(inputs)
      ? this.#compareDependencies(previous as unknown[], inputs)
      : this.#compareProps(previous as Props, inputs as Props);
    const all = groups.flat();
    const changes: ArgumentChanges = { since: '', list: all };
    if (all.length > MAX_ARGUMENT_CHANGES) {
      // One input with many changes must not hide the other inputs.
      const maxGroupLength = Math.max(1, Math.floor(MAX_ARGUMENT_CHANGES / groups.length));
      changes.list = groups.flatMap((group) => group.slice(0, maxGroupLength)).slice(0, MAX_ARGUMENT_CHANGES);
      changes.more = true;
    }
    return JSON.stringify(changes);
  }

  #compareDependencies(previous: unknown[], dependencies: unknown[]): ArgumentChange[][] {
    const groups: ArgumentChange[][] = [];
    for (let argument = 0; argument < Math.max(previous.length, dependencies.length); argument++) {
      const before = argument < previous.length ? previous[argument] : ABSENT;
      const after = argument < dependencies.length ? dependencies[argument] : ABSENT;
      if (!Object.is(before, after))
        groups.push(this.#compareValues(before, after).map((change) => ({ ...change, argument })));
    }
    return groups;
  }

  #compareProps(previous: Props, props: Props): ArgumentChange[][] {
    const groups: ArgumentChange[][] = [];
    const addGroup = (name: string, before: unknown, after: unknown): void => {
      const step = formatPropertyStep(name);
      const changes = this.#compareValues(before, after);
      groups.push(changes.map((change) => ({ ...change, argument: 0, path: step + change.path })));
    };
    for (const name of Object.keys(props)) {
      const before = Object.hasOwn(previous, name) ? previous[name] : ABSENT;
      if (!Object.is(before, props[name])) addGroup(name, before, props[name]);
    }
    for (const name of Object.keys(previous))
      if (!Object.hasOwn(props, name)) addGroup(name, previous[name], ABSENT);
    return groups;
  }

  #compareValues(before: unknown, after: unknown): ValueChange[] {
    if (typeof before === 'function' && typeof after === 'function') return NEW_FUNCTION;
    if (!isObject(before) || !isObject(after))
      return [
        { type: 'value', path: '', before: this.#formatValue(before), after: this.#formatValue(after) },
      ];
    const known = comparisons.get(after);
    if (known !== undefined && known.serial === getSerial(before)) return known.changes;
    if (!this.#budget.isAvailable()) return [{ type: 'unread', path: '', after: formatUnread(after) }];
    const reader = new SnapshotReader(
      true,
      readRenderedContent,
      this.#budget.isIdle ? MAX_IDLE_VALUES : undefined,
    );
    const [beforePart, afterPart] = reader.readPair(before, after);
    this.#budget.spend(reader.objectCount);
    const { changed, renewed } = new SnapshotDiff([beforePart], [afterPart], false);
    const changes = [...changed, ...renewed];
    comparisons.set(after, { serial: getSerial(before), changes });
    return changes;
  }

  #formatValue(value: unknown): string | undefined {
    if (value === ABSENT) return undefined;
    return isObject(value) ? String(this.#budget.getPreview(value)) : previewValue(value);
  }
}
