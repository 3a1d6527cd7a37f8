// Babel is large, so this module loads only for a program that is not plain JavaScript.

import Babel from '@babel/standalone';
import type { EncodedSourceMap } from '@jridgewell/trace-mapping';
import { toSourceError } from './source-error.js';

/** Babel accepts `import x = require('x')` only if a plugin declares that the output is CommonJS. */
const allowImportEquals = () => ({
  pre: (file: { set(key: string, value: string): void }): void =>
    file.set('@babel/plugin-transform-modules-*', 'commonjs'),
  visitor: {},
});

/**
 * Compiles TypeScript and standard decorators to JavaScript. Comments are kept, since they can hold directives.
 *
 * @throws SourceError
 */
export function stripTypes(source: string): { code: string; map: EncodedSourceMap } {
  try {
    const { code, map } =
      Babel.transform(source, {
        filename: 'program.ts',
        sourceType: 'unambiguous',
        parserOpts: { allowReturnOutsideFunction: true },
        presets: [['typescript', { onlyRemoveTypeImports: false }]],
        plugins: [allowImportEquals, ['proposal-decorators', { version: '2023-11' }]],
        retainLines: true,
        compact: false,
        sourceMaps: true,
        inputSourceMap: false,
        highlightCode: false,
      }) ?? {};
    return { code: code as string, map: map as EncodedSourceMap };
  } catch (error) {
    throw toSourceError(error);
  }
}
