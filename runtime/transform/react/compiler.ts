import type { SourceFile } from '../source-module.js';

export const REACT_COMPILER_PACKAGES: string[] = ['babel-plugin-react-compiler', 'oxc-transform-react'];

/**
 * Whether the React Compiler may still compile this file. It would skip a component that has instrumented hooks, which
 * changes what the application renders.
 */
export function shouldLeaveToCompiler({ dependency, isCompiled, getInstalledVersion }: SourceFile): boolean {
  return (
    !dependency &&
    !isCompiled &&
    REACT_COMPILER_PACKAGES.some((name) => getInstalledVersion?.(name) !== undefined)
  );
}
