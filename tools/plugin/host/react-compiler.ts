import { join } from 'node:path';
import { REACT_COMPILER_PACKAGES } from '../../../runtime/transform/index.js';
import { getInstalledVersion } from './installed-version.js';

/** Whether the project at `root` may use the React Compiler, which must get its files before they are instrumented. */
export function hasReactCompiler(root: string): boolean {
  return REACT_COMPILER_PACKAGES.some(
    (name) => getInstalledVersion(name, join(root, 'index.js')) !== undefined,
  );
}
