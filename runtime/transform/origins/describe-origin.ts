import type { Node } from 'oxc-parser';
import type { Origin } from '../../protocol/causes.js';
import { selectNodes } from '../node-list.js';
import { analyzeScopes, type Binding } from '../scopes.js';
import type { SourceModule } from '../source-module.js';
import { contains, findEnclosingFunction, getOutermostWrapper, isFunction } from '../syntax.js';
import type { Candidate } from './find-candidates.js';
import type { Inputs } from './find-inputs.js';
import { getCalleeName, isElement, isHookName } from './names.js';
import type { RenderFunction } from './render-functions.js';

const MAX_CODE_LENGTH = 400;
const MUTATING_METHOD =
  /^(?:push|pop|shift|unshift|splice|sort|reverse|fill|add|append|delete|clear|set(?:[A-Z]\w*)?)$/;
const BRANCH_TYPES = new Set([
  'IfStatement',
  'SwitchStatement',
  'ConditionalExpression',
  'LogicalExpression',
  'TryStatement',
]);
const RESERVED_WORD =
  /^(?:class|default|delete|do|else|enum|export|for|function|if|import|in|new|return|static|switch|this|with)$/;
const LOOP_TYPE = /^(?:For|While|DoWhile)/;

const isReturn = ({ type }: Node): boolean => type === 'ReturnStatement';

/** Whether the code at `reference` may change the content of the variable's value. */
function isMutation(reference: Node, module: SourceModule): boolean {
  let target = getOutermostWrapper(reference);
  const isBare = target.parent?.type !== 'MemberExpression';
  while (target.parent?.type === 'MemberExpression' && target.parent.object === target)
    target = getOutermostWrapper(target.parent);
  const use = target.parent;
  if (use?.type === 'CallExpression') {
    const name = getCalleeName(use, module) ?? '';
    if (use.callee === target) return !isBare && MUTATING_METHOD.test(name);
    // A call whose result is unused, such as `fill(value)`, exists for its effect.
    const isInRender =
      findEnclosingFunction(use) ===
      findEnclosingFunction(analyzeScopes(module.program).getBinding(reference)?.identifier ?? use);
    return (
      isBare &&
      isInRender &&
      (use.parent?.type === 'ExpressionStatement' || (name === 'assign' && use.arguments[0] === target)) &&
      !isHookName(name) &&
      name !== 'log'
    );
  }
  const isWrite =
    use?.type === 'UpdateExpression' ||
    (use?.type === 'UnaryExpression' && use.operator === 'delete') ||
    (use?.type === 'AssignmentExpression' && use.left === target);
  return !isBare && isWrite;
}

function listAncestors(node: Node, { fn }: RenderFunction): Node[] {
  const ancestors: Node[] = [];
  for (let ancestor = node.parent; ancestor && ancestor !== fn; ancestor = ancestor.parent)
    ancestors.push(ancestor);
  return ancestors;
}

function findObstacle(
  { node }: Candidate,
  holder: Binding | undefined,
  { paths }: Inputs,
  owner: RenderFunction,
  module: SourceModule,
): Origin['obstacle'] {
  if (!isFunction(node) && holder?.references.some((reference) => isMutation(reference, module)))
    return 'mutation';
  if (owner.kind === 'class') return 'class';
  const ancestors = listAncestors(node, owner);
  const loops = ancestors.filter((ancestor) => isFunction(ancestor) || LOOP_TYPE.test(ancestor.type));
  if (paths.some(({ root }) => loops.some((loop) => contains(loop, root.identifier)))) return 'loop';
  const followsReturn = selectNodes(owner.fn, isReturn).some(
    (statement) => statement.end <= node.start && findEnclosingFunction(statement) === owner.fn,
  );
  return followsReturn || ancestors.some(({ type }) => BRANCH_TYPES.has(type)) ? 'condition' : undefined;
}

function abbreviateCode(node: Node, module: SourceModule): string {
  if (isFunction(node)) return node.params.length > 0 ? '(…) => …' : '() => …';
  if (node.type === 'ObjectExpression') return '{ … }';
  if (node.type === 'ArrayExpression') return '[…]';
  return isElement(node, module) ? '<… />' : '…';
}

/** Returns the source text of `node`, without the indentation of the line that it starts on. */
function formatCode(node: Node, module: SourceModule): string {
  const { code, file } = module;
  if (file.toOriginalLocation || node.end - node.start > MAX_CODE_LENGTH) return abbreviateCode(node, module);
  const text = code.slice(node.start, node.end).replaceAll('\r\n', '\n');
  // The white space in a template literal is part of its value.
  if (!text.includes('\n') || text.includes('`')) return text;
  const indentation = /^[ \t]*/.exec(code.slice(code.lastIndexOf('\n', node.start) + 1, node.start))?.[0];
  return text.replaceAll(`\n${indentation}`, '\n');
}

/** Returns a name for the variable that the fix declares, which is not yet in use at `node`. */
function chooseVariable({ node, role, name, holder }: Candidate, module: SourceModule): string {
  const isInitializer =
    role === 'variable' &&
    (node.type === 'FunctionDeclaration' || getOutermostWrapper(node).parent === holder?.parent);
  if (isInitializer) return name;
  const subject = isFunction(node) ? 'callback' : node.type === 'ObjectExpression' ? 'options' : 'value';
  const base =
    role === 'return'
      ? 'result'
      : role === 'argument'
        ? subject
        : name.replace(/[^\w$]+(\w?)/g, (_, letter) => letter.toUpperCase());
  const isFree =
    !holder &&
    /^[a-z]\w*$/.test(base) &&
    !RESERVED_WORD.test(base) &&
    !analyzeScopes(module.program).resolveName(base, node);
  return isFree
    ? base
    : `${role === 'default' ? 'default' : 'stable'}${base.charAt(0).toUpperCase()}${base.slice(1)}`;
}

export function describeOrigin(
  candidate: Candidate,
  inputs: Inputs,
  owner: RenderFunction,
  module: SourceModule,
): Origin {
  const { node, name, role, parent, holder = candidate.parentHolder } = candidate;
  const binding = holder && analyzeScopes(module.program).getBinding(holder);
  return {
    place: module.getLocation(node.start),
    component: owner.name,
    name,
    role,
    variable: chooseVariable(candidate, module),
    code: formatCode(node, module),
    inputs: inputs.paths.map(({ text }) => text),
    hasCall: inputs.hasCall || undefined,
    obstacle: findObstacle(candidate, binding, inputs, owner, module),
    parent: parent && module.getLocation(parent.start),
  };
}
