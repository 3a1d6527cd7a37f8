import { type DependencyNode, MAX_DEPENDENCY_INPUTS } from '../../protocol/causes.js';

let lastNodeId = 0;

export function allocateNodeId(): number {
  return ++lastNodeId;
}

/** Maintains the `graph` of one cache's metadata. */
export class DependencyTracker {
  readonly node: DependencyNode = { id: allocateNodeId(), inputs: [] };

  /** Returns true if the input is new, in which case the caller must report a METADATA_CHANGE. */
  addInput(id: number, name: string | undefined): boolean {
    const { inputs } = this.node;
    if (id === this.node.id || inputs.length >= MAX_DEPENDENCY_INPUTS) return false;
    for (const input of inputs) if (input.id === id) return false;
    inputs.push({ id, name });
    return true;
  }

  /** Returns true if it was an input. */
  removeInput(id: number): boolean {
    const index = this.node.inputs.findIndex((input) => input.id === id);
    if (index >= 0) this.node.inputs.splice(index, 1);
    return index >= 0;
  }
}
