import type { DependencyInput, DependencyNode } from '../../protocol/causes.js';
import { allocateNodeId, DependencyTracker } from './dependency-tracker.js';
import type { AnyFunction, FunctionMetadata } from './memoizer.js';

/** The graph node of each watched selector, and of each plain function that is an input of one. */
const nodesByFunction = new WeakMap<AnyFunction, DependencyInput>();

interface Slot {
  readonly owner: SelectorInputs;
  readonly input: AnyFunction;
}

/** The input selectors that are running, innermost last. Undefined stands for a selector's call outside its inputs. */
const runningSlots: (Slot | undefined)[] = [];

/**
 * Finds the inputs of one selector for the dependency graph. An input that calls other selectors, such as
 * `(state) => selectItem(state, 1)`, is replaced by those when it first runs.
 */
export class SelectorInputs {
  readonly #dependencies = new DependencyTracker();
  readonly #slots: Slot[] = [];
  readonly #reportChange: () => void;
  #name: string | undefined;

  /** @param reportChange Reports a METADATA_CHANGE of the selector's cache. */
  constructor(reportChange: () => void) {
    this.#reportChange = reportChange;
  }

  /** Returns the index to pass to `enter`. */
  add(input: AnyFunction): number {
    return this.#slots.push({ owner: this, input }) - 1;
  }

  /** Registers `selector`, and returns its node. An anonymous input gets the name of the parameter that it fills. */
  open(selector: AnyFunction, { name, parameters }: FunctionMetadata): DependencyNode {
    const { node } = this.#dependencies;
    this.#name = name;
    nodesByFunction.set(selector, { id: node.id, name });
    for (const [index, { input }] of this.#slots.entries()) {
      const inputNode = nodesByFunction.get(input) ?? {
        id: allocateNodeId(),
        name: input.name || parameters?.[index],
      };
      nodesByFunction.set(input, inputNode);
      this.#dependencies.addInput(inputNode.id, inputNode.name);
    }
    return node;
  }

  /** Call it when the selector is called, and `exit` when that call ends. */
  beginCall(): void {
    const slot = runningSlots.at(-1);
    runningSlots.push(undefined);
    if (slot === undefined) return;
    const dependencies = slot.owner.#dependencies;
    const { id } = this.#dependencies.node;
    const declaredId = nodesByFunction.get(slot.input)?.id as number;
    if (declaredId === id) return;
    const isAdded = dependencies.addInput(id, this.#name);
    if (dependencies.removeInput(declaredId) || isAdded) slot.owner.#reportChange();
  }

  /** Call it when an input starts, and `exit` when that input ends. */
  enter(index: number): void {
    runningSlots.push(this.#slots[index]);
  }

  exit(): void {
    runningSlots.pop();
  }
}
