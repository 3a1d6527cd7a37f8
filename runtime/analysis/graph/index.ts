export { CallHierarchy } from './call-hierarchy.js';
export { CallOrigins } from './call-origins.js';
export { type FoldedItem, foldHierarchy } from './fold-hierarchy.js';
export { KeyGraph } from './key-graph.js';
