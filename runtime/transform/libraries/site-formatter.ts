import type { Node } from 'oxc-parser';
import type { CallSite } from '../../adapters/memoizers/index.js';
import type { Scopes } from '../scopes.js';
import type { SourceModule } from '../source-module.js';
import { type CallNode, getOutermostWrapper, isFunction, unwrap } from '../syntax.js';
import { findReturningFunction } from './helpers.js';
import { getLastName, getPropertyName } from './origin-resolver.js';

/** Expressions that may evaluate to one of their operands. */
const PASS_THROUGH_TYPES = /^(Logical|Conditional|Sequence|Await)Expression$/;

function getModuleName(path: string): string {
  const [directory, file] = ['', ...path.replace(/\.\w+$/, '').split('/')].slice(-2);
  return file === 'index' && directory ? directory : file;
}

/** Returns the name of the variable or field that holds the value, or else of the function that returns it. */
function getHolderName(expression: Node, path: string): string | undefined {
  const node = getOutermostWrapper(expression);
  const { parent } = node;
  if (!parent) return undefined;
  switch (parent.type) {
    case 'VariableDeclarator':
    case 'AssignmentPattern':
    case 'AssignmentExpression': {
      const target = parent.type === 'VariableDeclarator' ? parent.id : parent.left;
      const name =
        target.type === 'ArrayPattern' && target.elements[0]
          ? getLastName(target.elements[0])
          : getLastName(target);
      if (name === 'exports' || name === 'default') return getModuleName(path);
      return name ?? getHolderName(parent, path);
    }
    case 'Property':
    case 'PropertyDefinition':
    case 'AccessorProperty':
    case 'MethodDefinition':
      return getPropertyName(parent.key, parent.computed);
    case 'ExportDefaultDeclaration':
      return getModuleName(path);
    case 'ReturnStatement':
    case 'BlockStatement':
    case 'IfStatement':
    case 'ArrowFunctionExpression':
      return getHolderName(parent, path);
    case 'FunctionDeclaration':
    case 'FunctionExpression':
      return parent.id?.name ?? getHolderName(parent, path);
    case 'CallExpression':
      return getArgumentHolderName(parent, path);
    default:
      return PASS_THROUGH_TYPES.test(parent.type) ? getHolderName(parent, path) : undefined;
  }
}

/** As in `useMemo(() => memoize(…))`, or the `_defineProperty(this, "name", …)` of a compiled class field. */
function getArgumentHolderName(
  call: Extract<Node, { type: 'CallExpression' }>,
  path: string,
): string | undefined {
  const [owner, key] = call.arguments;
  const isField = call.arguments.length === 3 && owner.type === 'ThisExpression' && key.type === 'Literal';
  return isField ? String(key.value) : getHolderName(call, path);
}

/** Returns the parameter names of the memoized function: the last argument of a selector, or else the first. */
function getParameterNames(
  args: Node[],
  isSelector: boolean,
  { code }: SourceModule,
  scopes: Scopes,
): string[] | undefined {
  const argument = isSelector ? args.findLast((arg) => unwrap(arg).type !== 'ObjectExpression') : args[0];
  let fn: Node | null | undefined = argument && unwrap(argument);
  const binding = fn && scopes.getBinding(fn);
  if (binding) {
    const { declaration, kind, writes } = binding;
    if (writes.length > 0 || kind === 'parameter') return undefined;
    fn =
      declaration.type === 'VariableDeclarator' ? declaration.init && unwrap(declaration.init) : declaration;
  }
  if (!isFunction(fn)) return undefined;
  const names = fn.params.map((parameter) => {
    const node = parameter.type === 'AssignmentPattern' ? parameter.left : parameter;
    if (node.type === 'Identifier') return node.name;
    if (node.type === 'RestElement') return `...${getLastName(node.argument) ?? ''}`;
    return code[node.start] === '[' ? '[…]' : '{…}';
  });
  return names.filter((name) => name !== 'this');
}

/** Serializes the sites of one file as single-line object literals. */
export class SiteFormatter {
  constructor(
    readonly module: SourceModule,
    readonly scopes: Scopes,
  ) {}

  /** A site with a location only. */
  formatLocation(node: Node): string {
    return this.#format(node, {});
  }

  formatCache(node: Node, name: string | undefined = getHolderName(node, this.module.file.path)): string {
    const { file, line } = this.module.getLocation(node.start);
    return this.#format(node, { name: name ?? `${file.split('/').at(-1)}:${line}` });
  }

  formatCall(node: CallNode, isSelector: boolean): string {
    const parameters = getParameterNames(node.arguments, isSelector, this.module, this.scopes);
    return this.#format(node, { ...this.#describeHolder(node), parameters });
  }

  /** For a call of `callee`, which may be a helper that memoizes any of its arguments. */
  formatHelperCall(node: CallNode, callee: string | undefined): string {
    const hasSpread = node.arguments.some(({ type }) => type === 'SpreadElement');
    const parameterLists = hasSpread
      ? undefined
      : node.arguments.map((argument) => getParameterNames([argument], false, this.module, this.scopes));
    return this.#format(node, { ...this.#describeHolder(node), callee, parameterLists });
  }

  #describeHolder(node: CallNode): CallSite {
    const { path } = this.module.file;
    const helper = findReturningFunction(node, this.scopes);
    const ownName = helper?.type === 'FunctionDeclaration' ? helper.id?.name : undefined;
    return {
      name: getHolderName(node, path),
      returnedBy: ownName ?? (helper && getHolderName(helper, path)),
    };
  }

  /** For a decorator that creates one cache per instance. */
  formatMethod(decorator: Node, member: Node | null | undefined): string {
    if (member?.type !== 'MethodDefinition') return this.formatLocation(decorator);
    const owner = member.parent?.parent;
    const names = [
      owner && 'id' in owner && owner.id && getLastName(owner.id),
      getHolderName(member.value, ''),
    ];
    const parameters = getParameterNames([member.value], false, this.module, this.scopes);
    return this.#format(decorator, { name: names.filter(Boolean).join('.'), parameters, perInstance: true });
  }

  #format(node: Node, site: CallSite): string {
    const { module } = this;
    const located = { ...site, place: module.getLocation(node.start), dependency: module.file.dependency };
    const text = JSON.stringify(module.toOriginalSite(located, node));
    return text.replace(/[\u2028\u2029]/g, (character) => `\\u${character.charCodeAt(0).toString(16)}`);
  }
}
