import type { CallExpression, Node } from 'oxc-parser';
import type { ReactSiteSpec } from '../../capture/index.js';
import { getInnerExpression, getLastName } from '../libraries/origin-resolver.js';
import { analyzeScopes } from '../scopes.js';
import type { SourceModule } from '../source-module.js';
import { findEnclosingFunction, isFunction, unwrap, walk } from '../syntax.js';
import { findNameNode, getTarget, getWrappedComponent } from './components.js';
import type { ReactCall } from './find-calls.js';

const MAX_EXPRESSION_LENGTH = 60;

export function describeSite({ api, call }: ReactCall, module: SourceModule): ReactSiteSpec {
  const { dependency } = module.toOriginalSite({ dependency: module.file.dependency }, call);
  const site = { api, place: module.getLocation(call.start), dependency };
  if (api === 'memo') return { ...site, name: findMemoName(call, module), parameters: ['props'] };
  const component =
    formatName(findNameNode(findEnclosingFunction(call) as Node), module) ?? getFileName(site.place.file);
  const variable = findVariable(call);
  const dependencies = call.arguments[1] && unwrap(call.arguments[1]);
  const elements = dependencies?.type === 'ArrayExpression' ? dependencies.elements : undefined;
  // A spread moves the dependencies after it.
  const end = elements?.findIndex((element) => element === null || element.type === 'SpreadElement');
  const written = (end === -1 ? elements : elements?.slice(0, end)) as Node[] | undefined;
  return {
    ...site,
    name: `${component}.${variable ? formatVariable(variable, module) : api}`,
    component,
    parameters: written?.map((element) => formatExpression(unwrap(element), module)),
    hasLiteralDependencies: elements && true,
    hasLiteralCallback: (api === 'useCallback' && isFunction(unwrap(call.arguments[0]))) || undefined,
  };
}

/** Numbers the hooks that would otherwise share a name, such as two that no variable holds. */
export function makeNamesUnique(specs: ReactSiteSpec[]): void {
  const hooks = specs.filter(({ api }) => api !== 'memo');
  for (const group of Map.groupBy(hooks, ({ name, place }) => `${place?.file}\n${name}`).values()) {
    for (const [index, spec] of group.entries()) if (index > 0) spec.name += `_${index + 1}`;
  }
}

/** Returns undefined if the component is a parameter, or the result of another call in a helper. */
function findMemoName(call: CallExpression, module: SourceModule): string | undefined {
  let component = getInnerExpression(call.arguments[0]);
  for (let inner = getWrappedComponent(component); inner; inner = getWrappedComponent(component))
    component = getInnerExpression(inner);
  if (analyzeScopes(module.program).getBinding(component)?.kind === 'parameter') return undefined;
  const nameNode = component.type === 'Identifier' ? component : (getTarget(component) ?? findVariable(call));
  if (nameNode || findEnclosingFunction(call)) return formatName(nameNode, module);
  return getFileName(module.getLocation(call.start).file);
}

/** Returns what the statement around `call` assigns its result to. */
function findVariable(call: Node): Node | undefined {
  for (let ancestor = call.parent; ancestor && !isFunction(ancestor); ancestor = ancestor.parent) {
    const target = getTarget(ancestor);
    if (target) return target;
  }
  return undefined;
}

function formatVariable(target: Node, module: SourceModule): string {
  return target.type === 'JSXIdentifier'
    ? target.name
    : (formatName(target, module) ?? formatExpression(target, module));
}

function formatName(node: Node | undefined, module: SourceModule): string | undefined {
  return node && (findOriginalName(node, module) ?? getLastName(node));
}

/** A minifier keeps property names. */
function findOriginalName(node: Node, { file, program }: SourceModule): string | undefined {
  return file.findOriginalName && analyzeScopes(program).getBinding(node)
    ? file.findOriginalName(node.start)
    : undefined;
}

/** Returns the text of `expression` on one line, with the original names of its variables. */
export function formatExpression(expression: Node, module: SourceModule): string {
  const annotation = 'typeAnnotation' in expression ? expression.typeAnnotation : undefined;
  let [text, offset] = ['', expression.start];
  walk(expression, (node) => {
    const name = node.start >= offset ? findOriginalName(node, module) : undefined;
    if (name === undefined) return;
    text += module.code.slice(offset, node.start) + name;
    offset = node.end;
  });
  text = (text + module.code.slice(offset, annotation?.start ?? expression.end)).replace(/\s+/g, ' ');
  return text.length > MAX_EXPRESSION_LENGTH ? `${text.slice(0, MAX_EXPRESSION_LENGTH - 1)}…` : text;
}

/** Returns `Button` for `Button.jsx` and for `Button/index.jsx`. */
function getFileName(path: string): string {
  return /([^/.]+)(?:\/index)?(?:\.[^/]*)?$/.exec(path)?.[1] ?? path;
}
