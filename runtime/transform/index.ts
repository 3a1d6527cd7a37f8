export { findPackageName, NEXT_RENDERER, TOOL_PACKAGES } from './packages.js';
export { PASSES } from './passes.js';
export { REACT_COMPILER_PACKAGES } from './react/compiler.js';
export { analyzeScopes } from './scopes.js';
export type { Parser, SourceFile, Warning } from './source-module.js';
export { tablesPass } from './tables/index.js';
export { type Transformed, transform } from './transform.js';
