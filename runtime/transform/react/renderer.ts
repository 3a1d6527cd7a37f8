// React calls no code of the application when it skips a `memo` of a plain function that has no comparator. Giving it
// one would add a fiber, so this pass instruments the comparison in the renderer itself.

import type { Node } from 'oxc-parser';
import { analyzeScopes, type Scopes } from '../scopes.js';
import type { Pass, SourceModule } from '../source-module.js';
import { contains, findCalls, findEnclosingFunction } from '../syntax.js';
import { COMPONENT_CALL, formatRenderHooks } from './render-hooks.js';

/** `shallowEqual(prevProps, nextProps) && current.ref === workInProgress.ref`, from the first `.ref`. */
const REF_COMPARISON = /\.ref\s*===\s*[\w$]+\.ref\b/;
const FIBER_REF_COMPARISON = /^([\w$]+)\.ref\s*===\s*([\w$]+)\.ref$/;
/** Those of `updateSimpleMemoComponent`, which start with the current fiber and the one in progress. */
const PARAMETER_COUNT = 5;

/** Makes React's reconciler, in `react-dom` or another renderer, report such a component's mounts and comparisons. */
export const rendererPass: Pass = {
  shouldParse: (code) => code.includes('memoizedProps') && REF_COMPARISON.test(code),
  run(module): void {
    const scopes = analyzeScopes(module.program);
    let isRenderer = false;
    for (const call of findCalls(module.program)) {
      const fibers = call.arguments.length === 2 ? findComparedFibers(call, module, scopes) : undefined;
      if (fibers === undefined) continue;
      module.wrap(
        call.parent as Node,
        `${module.getRuntimeFunction('reportComparison', call)}(`,
        `,${fibers})`,
      );
      module.separateStatement(call);
      const reportSimpleMemo = module.getRuntimeFunction('reportSimpleMemo', call);
      module.wrapBody(findEnclosingFunction(call)?.body as Node, `${reportSimpleMemo}(${fibers});`, '');
      isRenderer = true;
    }
    if (!isRenderer) return;
    instrumentComponentCalls(module);
    module.declareVariables([
      [module.createUniqueName('__lensRenderer'), `${module.runtime}.registerRenderer()`],
    ]);
  },
};

/** Lets the runtime time a component whose function is in another file than its `memo`. */
function instrumentComponentCalls(module: SourceModule): void {
  for (const call of findCalls(module.program)) {
    const [argument, statement] = [call.arguments.at(-1), call.parent?.parent];
    if (argument?.type !== 'Identifier' || argument.name !== 'secondArg') continue;
    if (statement?.type !== 'VariableDeclaration') continue;
    if (!COMPONENT_CALL.test(module.code.slice(statement.start, statement.end))) continue;
    const enterComponent = module.getRuntimeFunction('enterComponent', call, '()=>{}');
    const render = module.createUniqueName('__lensRender');
    module.wrapOutermost(statement, ...formatRenderHooks(enterComponent, module.runtime, render));
  }
}

/** Returns the names of the two fibers, as an argument list, if `call` is that comparison. */
function findComparedFibers(
  call: Node & { callee: Node },
  { code }: SourceModule,
  scopes: Scopes,
): string | undefined {
  const { parent } = call;
  if (parent?.type !== 'LogicalExpression' || parent.operator !== '&&' || parent.left !== call)
    return undefined;
  const fibers = FIBER_REF_COMPARISON.exec(code.slice(parent.right.start, parent.right.end))?.slice(1).join();
  const fn = fibers === undefined ? undefined : findEnclosingFunction(call);
  if (fn?.params.length !== PARAMETER_COUNT) return undefined;
  const parameters = fn.params.slice(0, 2).map(({ start, end }) => code.slice(start, end));
  const comparator = scopes.getBinding(call.callee);
  // `updateMemoComponent` has the same condition, with a local variable for the comparator.
  return parameters.join() === fibers && comparator && !contains(fn, comparator.identifier)
    ? fibers
    : undefined;
}
