import type { CallExpression, Node } from 'oxc-parser';
import type { ReactSiteSpec } from '../../capture/index.js';
import { getLastName } from '../libraries/origin-resolver.js';
import type { Pass, SourceModule } from '../source-module.js';
import { findCalls, isFunction } from '../syntax.js';
import { findNameNode } from './components.js';
import { formatExpression } from './describe-site.js';

/**
 * Watches the memos of TanStack Table 8 that the application's options reach: the row models and the list of columns.
 * Those of each row, cell and header are left out, since a table has thousands and recreates them with these.
 */
export const tanstackTablePass: Pass = {
  shouldParse: (code, { dependency }) => dependency === '@tanstack/table-core' && code.includes('memo('),
  run(module): void {
    const calls = findCalls(module.program).filter(isTableMemoCall);
    if (calls.length === 0) return;
    const sites = module.createUniqueName('__lensTableSites');
    for (const [index, call] of calls.entries()) {
      const watchTableMemo = module.getRuntimeFunction('watchTableMemo', call, '(s,f)=>f');
      module.wrap(call.callee, `${watchTableMemo}(typeof ${sites}=="object"&&${sites}[${index}],`, ')');
    }
    const specs = calls.map((call) => describeSite(call, module));
    module.declareVariables([[sites, module.formatSiteCall('createReactSites', specs)]]);
  },
};

/** A row model is written as `table => memo(…)`. In version 9, `memo` has one parameter. */
function isTableMemoCall(node: Node): node is CallExpression {
  return (
    node.type === 'CallExpression' &&
    node.arguments.length === 3 &&
    getLastName(node.callee) === 'memo' &&
    (node.parent?.type === 'ArrowFunctionExpression' || findName(node) === 'getAllColumns')
  );
}

function findName(call: Node): string | undefined {
  const nameNode = findNameNode(call);
  return nameNode && getLastName(nameNode);
}

function describeSite(call: CallExpression, module: SourceModule): ReactSiteSpec {
  const [getDependencies] = call.arguments;
  const body = isFunction(getDependencies) ? getDependencies.body : undefined;
  const elements = body?.type === 'ArrayExpression' ? (body.elements as Node[]) : undefined;
  return {
    api: 'tableMemo',
    name: `table.${findName(call)}`,
    component: 'table',
    place: module.getLocation(call.start),
    dependency: module.file.dependency,
    parameters: elements?.map((element) => formatExpression(element, module)),
  };
}
