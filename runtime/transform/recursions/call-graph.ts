// Which named functions of a file call which. A call in an anonymous callback belongs to the named function around it.

import type { Node } from 'oxc-parser';
import { getLastName } from '../libraries/origin-resolver.js';
import { analyzeScopes, type Binding, type Scopes } from '../scopes.js';
import type { SourceModule } from '../source-module.js';
import {
  contains,
  type FunctionNode,
  findCalls,
  getOutermostWrapper,
  isFunction,
  unwrap,
} from '../syntax.js';
import { FunctionBody } from '../tables/function-body.js';
import { getMemberName, getSelfBindings } from '../tables/function-name.js';

export interface NamedFunction {
  body: FunctionBody;
  /** For a method or a property: its name, and the class body, the object literal or the text of what it is set on. */
  member: { name: string; holder: Node | string } | undefined;
  calls: FunctionCall[];
}

export interface FunctionCall {
  node: Node;
  callee: NamedFunction;
  /** The receiver is another object, whose method may only share the name. */
  isUncertain: boolean;
}

/** A function that is passed to one of these starts anew later, as the next step of a loop or an event handler. */
const DEFERRING_CALLEE =
  /^(setTimeout|setInterval|setImmediate|request\w+(Frame|Callback)|queueMicrotask|nextTick|on|once|addEventListener|question)$/;
const ITERATING_METHOD = /^(map|flatMap|forEach|filter|reduce|reduceRight|some|every|find|from|then)$/;
/** A method of one of these names usually forwards to a built-in collection. */
const COLLECTION_METHOD = /^(get|set|has|delete|clear|push|pop|forEach)$/;
const CONDITIONAL_NODE =
  /^(If|For|ForIn|ForOf|While|Switch)Statement$|^(Conditional|Logical|Chain|ArrowFunction|Function)Expression$/;

const graphsByModule = new WeakMap<SourceModule, CallGraph>();

export function getCallGraph(module: SourceModule): CallGraph {
  return graphsByModule.getOrInsertComputed(module, () => new CallGraph(module));
}

/** Returns the functions that `from` calls, directly or not, without passing through one that `isSkipped` accepts. */
export function findReachable(
  from: NamedFunction,
  isSkipped: (call: FunctionCall) => boolean,
): Set<NamedFunction> {
  const reached = new Set<NamedFunction>();
  const addCallees = ({ calls }: NamedFunction): void => {
    for (const call of calls) if (!isSkipped(call)) reached.add(call.callee);
  };
  addCallees(from);
  for (const next of reached) addCallees(next);
  return reached;
}

export class CallGraph {
  readonly functions = new Map<Node, NamedFunction>();
  /** The calls that resolve to one of `functions`. */
  readonly resolvedCalls = new Set<Node>();
  readonly #scopes: Scopes;
  readonly #byBinding = new Map<Binding | undefined, NamedFunction>();
  readonly #byMemberName = new Map<string, NamedFunction[]>();

  constructor({ program, code }: SourceModule) {
    this.#scopes = analyzeScopes(program);
    for (const fn of this.#scopes.functions as FunctionNode[])
      if (fn.body) this.#addFunction(new FunctionBody(fn, this.#scopes, code));
    for (const call of findCalls(program)) {
      const caller = call.type === 'CallExpression' && this.#findCaller(call);
      if (!caller) continue;
      const callee = unwrap(call.callee);
      const name = getLastName(callee) ?? '';
      const isIndirect = callee.type === 'MemberExpression' && (name === 'call' || name === 'apply');
      this.#addCall(caller, call, isIndirect ? callee.object : callee);
      if (ITERATING_METHOD.test(name))
        for (const argument of call.arguments) this.#addCall(caller, call, argument);
    }
  }

  #addFunction(body: FunctionBody): void {
    const bindings = getSelfBindings(body);
    const member = findMember(body);
    if (bindings.length === 0 && !member) return;
    const named = { body, member, calls: [] };
    this.functions.set(body.fn, named);
    for (const binding of bindings) this.#byBinding.set(binding, named);
    if (member) this.#byMemberName.getOrInsert(member.name, []).push(named);
  }

  #findCaller(call: Node): NamedFunction | undefined {
    for (let node = call.parent; node; node = node.parent) {
      if (!isFunction(node)) continue;
      const { parent } = getOutermostWrapper(node);
      const named = this.functions.get(node);
      if (
        named ||
        (parent?.type === 'CallExpression' && DEFERRING_CALLEE.test(getLastName(parent.callee) ?? ''))
      )
        return named;
    }
    return undefined;
  }

  #addCall(caller: NamedFunction, node: Node, reference: Node): void {
    const target = unwrap(reference);
    const callee =
      target.type === 'MemberExpression'
        ? this.#resolveMember(target.object, getLastName(target) ?? '', caller)
        : this.#byBinding.get(this.#scopes.getBinding(target));
    const isUncertain = !callee && mayCallOwnMethod(caller, target);
    if (!callee && !isUncertain) return;
    caller.calls.push({ node, callee: callee ?? caller, isUncertain });
    if (callee) this.resolvedCalls.add(node);
  }

  /** Resolves `this.name`, `Class.name` and `object.name`. */
  #resolveMember(receiver: Node, name: string, caller: NamedFunction): NamedFunction | undefined {
    const candidates = this.#byMemberName.get(name);
    if (!candidates) return undefined;
    const object = unwrap(receiver);
    const holders: unknown[] = [caller.body.getText(object)];
    if (object.type === 'ThisExpression') {
      let node: Node | null | undefined = object;
      for (; node; node = node.parent) holders.push(this.functions.get(node)?.member?.holder);
    } else {
      const declaration = this.#scopes.getBinding(object)?.declaration;
      const value =
        declaration?.type === 'VariableDeclarator' && declaration.init
          ? unwrap(declaration.init)
          : declaration;
      holders.push(value && /^Class/.test(value.type) && 'body' in value ? value.body : value);
    }
    return candidates.find(({ member }) => holders.includes(member?.holder));
  }
}

function findMember(body: FunctionBody): NamedFunction['member'] {
  const name = getMemberName(body);
  const { parent } = getOutermostWrapper(body.fn);
  if (!name || !parent || ('kind' in parent && /^(get|set|constructor)$/.test(parent.kind))) return undefined;
  const left = parent.type === 'AssignmentExpression' ? parent.left : undefined;
  return {
    name,
    holder: left?.type === 'MemberExpression' ? body.getText(left.object) : (parent.parent as Node),
  };
}

/** Matches `this.left?.height()` in `height`. A recursion has a base case, so an unconditional call only delegates. */
function mayCallOwnMethod({ member, body }: NamedFunction, callee: Node): boolean {
  if (callee.type !== 'MemberExpression' || callee.object.type === 'Super') return false;
  const name = getLastName(callee) ?? '';
  if (name !== member?.name || COLLECTION_METHOD.test(name)) return false;
  for (let node: Node = callee; node.parent && node !== body.fn; node = node.parent)
    if (CONDITIONAL_NODE.test(node.type)) return true;
  return body.nodes.some(({ type, end }) => type === 'ReturnStatement' && end <= callee.start);
}

/** Whether a function in `subject` calls itself, directly or not. */
export function containsRecursion(module: SourceModule, subject: Node | undefined): boolean {
  return getCallGraph(module)
    .functions.values()
    .some(
      (named) => subject && contains(subject, named.body.fn) && findReachable(named, () => false).has(named),
    );
}
