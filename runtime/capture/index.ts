export { retainTableFunctions } from '../adapters/recording/caller.js';
export type { ClassSpec } from './classes/class-spec.js';
export type { ReactSiteSpec } from './react/site-spec.js';
export type { RecursionSpec } from './recursions/recursion-spec.js';
export { createTableSite } from './tables/table-site.js';
export type { AccessPath, StorageSpec, TableSpec, ValueInput } from './tables/table-spec.js';
