import type { DependencyVertex } from './dependency-graph.js';

export interface ArrangedVertex {
  vertex: DependencyVertex;
  /** Its deepest dependent, so that every other edge also points down. Undefined in the top row. */
  parent: DependencyVertex | undefined;
  /** For a root with no children: the rows to leave empty above it, which brings it next to its inputs. */
  emptyRowCount: number;
}

/** Returns a spanning forest of `vertices` in preorder, with dependents above their inputs. */
export function arrangeVertices(vertices: ReadonlySet<DependencyVertex>): ArrangedVertex[] {
  const depths = new Map<DependencyVertex, number>();
  const parents = new Map<DependencyVertex, DependencyVertex | undefined>();
  /** Returns -1 for a vertex that is being visited, which breaks a cycle. */
  const computeDepth = (vertex: DependencyVertex): number => {
    if (depths.has(vertex)) return depths.get(vertex) as number;
    depths.set(vertex, -1);
    let [depth, parent] = [0, undefined as DependencyVertex | undefined];
    for (const dependent of vertex.dependents.intersection(vertices)) {
      const dependentDepth = computeDepth(dependent);
      if (dependentDepth >= depth) [depth, parent] = [dependentDepth + 1, dependent];
    }
    depths.set(vertex, depth);
    parents.set(vertex, parent);
    return depth;
  };
  // A depth-first order keeps the roots that share an input next to each other.
  const ordered = new Set<DependencyVertex>();
  const visit = (vertex: DependencyVertex): void => {
    if (!vertices.has(vertex) || ordered.has(vertex)) return;
    ordered.add(vertex);
    for (const neighbor of [...vertex.inputs, ...vertex.dependents]) visit(neighbor);
  };
  for (const vertex of vertices) visit(vertex);
  for (const vertex of ordered) computeDepth(vertex);

  const children = Map.groupBy(ordered, (vertex) => parents.get(vertex));
  const countEmptyRows = (vertex: DependencyVertex): number => {
    if (parents.get(vertex) || children.has(vertex)) return 0;
    const inputDepths = [...vertex.inputs].flatMap((input) => depths.get(input) ?? []);
    return inputDepths.length === 0 ? 0 : Math.max(0, Math.min(...inputDepths) - 1);
  };
  const listSubtrees = (parent: DependencyVertex | undefined): ArrangedVertex[] =>
    (children.get(parent) ?? []).flatMap((vertex) => [
      { vertex, parent, emptyRowCount: countEmptyRows(vertex) },
      ...listSubtrees(vertex),
    ]);
  return listSubtrees(undefined);
}
