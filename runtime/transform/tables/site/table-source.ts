import type { Node } from 'oxc-parser';
import type { AccessPath } from '../../../capture/index.js';
import { unwrap } from '../../syntax.js';
import type { FoundTable } from '../detection/find-table.js';

/**
 * Returns an expression without side effects from which the runtime can reach the table `root` on entry.
 *
 * @param isLazy A parameter is read when it is needed, since the function may assign it first.
 */
export function findTableSource(
  root: Node,
  { cells: { body }, storage }: FoundTable,
  siteName: string,
  usesThis: boolean,
  isLazy = false,
): { expression: string; accessPath: AccessPath } | undefined {
  if (storage?.type === 'field') return { expression: `${siteName}.fieldTable`, accessPath: {} };
  const fields: string[] = [];
  let base = unwrap(root);
  for (; base.type === 'MemberExpression' && !base.computed; base = unwrap(base.object)) {
    const { name, type } = base.property;
    if (type === 'PrivateIdentifier') {
      if (!usesThis || base.object.type !== 'ThisExpression' || !isPrivateField(name, base)) return undefined;
      return {
        expression: `${siteName}.isObject(this)&&#${name} in this&&this.#${name}`,
        accessPath: { fields },
      };
    }
    fields.unshift(name);
  }
  const binding = body.scopes.getBinding(base);
  const local = body.getLocalBinding(base);
  if (base.type === 'ThisExpression' ? !usesThis : !binding || (local && local.kind !== 'parameter'))
    return undefined;
  // An outer variable may be in its temporal dead zone, so the runtime reads it through a thunk in a `try` block.
  const call = binding !== undefined && (isLazy || !local);
  return { expression: `${call ? '()=>' : ''}${body.getText(base)}`, accessPath: { call, fields } };
}

function isPrivateField(name: string, use: Node): boolean {
  let node = use.parent;
  while (node && node.type !== 'ClassBody') node = node.parent;
  return !!node?.body.some(
    (member) =>
      member.type === 'PropertyDefinition' &&
      member.key.type === 'PrivateIdentifier' &&
      member.key.name === name,
  );
}
