// A bundle has no imports to instrument, so a library is instrumented where it is defined.

import type { Node } from 'oxc-parser';
import { CallEditor } from '../libraries/call-editor.js';
import type { SourceModule } from '../source-module.js';
import { findEnclosingFunction, getOutermostWrapper, walk } from '../syntax.js';
import type { BundledCacheType } from './find-cache-types.js';
import type { BundledMemoizer } from './find-memoizers.js';

/** Returns the first statement that runs in the scope into which `declaration` is hoisted. */
function findFirstStatement(declaration: Node): Node | undefined {
  const block = declaration.parent?.type.startsWith('Export')
    ? declaration.parent.parent
    : declaration.parent;
  if (block?.type !== 'Program' && block?.type !== 'BlockStatement') return undefined;
  return block.body.find((statement) => !('directive' in statement && statement.directive));
}

/** Replaces the memoizer with its watched Proxy, for every user including other chunks. */
export function watchMemoizerDefinition(
  { fn, library, isCertain }: BundledMemoizer,
  module: SourceModule,
): void {
  const idArgument = isCertain ? `,${JSON.stringify(library.id)}` : '';
  const watch = module.getRuntimeFunction('watchBundledMemoizer', fn);
  if (fn.type === 'FunctionDeclaration') {
    const first = findFirstStatement(fn);
    if (fn.id && first)
      module.wrapOutermost(first, `;${fn.id.name}=${watch}(${fn.id.name}${idArgument});`, '');
    return;
  }
  const { parent } = getOutermostWrapper(fn);
  // As an argument, an anonymous function would lose the `name` that its variable gives it.
  const name = parent?.type === 'VariableDeclarator' && parent.id.type === 'Identifier' && parent.id.name;
  if (parent?.type === 'NewExpression') return;
  if (name) module.wrap(fn, `${watch}({${name}:`, `}.${name}${idArgument})`);
  else
    new CallEditor(module).wrap(
      fn,
      'watchBundledMemoizer',
      ...(isCertain ? [JSON.stringify(library.id)] : []),
    );
}

/** Watches each instance as soon as it is complete. A marked `new` expression then gives it a name and a location. */
export function watchCacheDefinition(
  { libraryName, fn, isFactory }: BundledCacheType,
  module: SourceModule,
): void {
  const watch = module.getRuntimeFunction('watchCache', fn);
  const site = JSON.stringify({ name: libraryName });
  const body = fn.body as Node;
  if (isFactory) {
    walk(body, (node) => {
      if (node.type === 'ReturnStatement' && node.argument && findEnclosingFunction(node) === fn)
        module.wrap(node.argument, ` ${watch}((`, `),${site})`);
    });
  } else if (fn.type !== 'ArrowFunctionExpression') {
    // `new.target` is undefined where a derived constructor function calls this one.
    module.wrapOutermost(
      { start: body.start + 1, end: body.end - 1 },
      '',
      `;new.target&&${watch}(this,${site})`,
    );
  }
}
