export {
  buildDependencyGraph,
  type DependencyGraph,
  type DependencyVertex,
  findNeighborhood,
} from './dependency-graph.js';
export { arrangeVertices } from './spanning-tree.js';
