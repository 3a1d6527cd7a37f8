// A helper creates a memoized function for its caller, whose variable then names the cache.

import type { Node } from 'oxc-parser';
import type { Scopes } from '../scopes.js';
import {
  type CallNode,
  findCalls,
  findEnclosingFunction,
  getOutermostWrapper,
  isFunction,
  unwrap,
} from '../syntax.js';

/** Returns the function that returns the value of `call`, directly or through a local variable. */
export function findReturningFunction(call: Node, scopes: Scopes): Node | undefined {
  const fn = findEnclosingFunction(call);
  if (!fn) return undefined;
  const { parent } = getOutermostWrapper(call);
  const variable = parent?.type === 'VariableDeclarator' ? scopes.getBinding(parent.id) : undefined;
  const isReturned = (use: Node): boolean => {
    const outer = getOutermostWrapper(use);
    if (outer.parent?.type === 'ReturnStatement') return findEnclosingFunction(outer) === fn;
    return 'body' in fn && fn.body === outer;
  };
  return [call, ...(variable?.references ?? [])].some(isReturned) ? fn : undefined;
}

/** Finds the calls of helpers that are declared in the same file. */
export class LocalHelpers {
  readonly #isHelperByFunction = new Map<Node, boolean>();

  /** @param mayCreateCache Whether a call is, or may be, of a memoizer. */
  constructor(
    readonly scopes: Scopes,
    readonly mayCreateCache: (call: CallNode) => boolean,
  ) {}

  isHelperCall({ callee }: CallNode): boolean {
    const { declaration, kind } = this.scopes.getBinding(unwrap(callee)) ?? {};
    const fn =
      declaration?.type === 'VariableDeclarator' ? declaration.init && unwrap(declaration.init) : declaration;
    if (kind === 'parameter' || !isFunction(fn) || fn.async || fn.generator) return false;
    if (!this.#isHelperByFunction.has(fn)) {
      // The first value ends the search at a recursive call.
      this.#isHelperByFunction.set(fn, false);
      this.#isHelperByFunction.set(fn, this.#createsCacheForCaller(fn));
    }
    return this.#isHelperByFunction.get(fn) as boolean;
  }

  /** Whether `fn` returns a memoized function, or memoizes a function that it was given. */
  #createsCacheForCaller(fn: Node): boolean {
    const isPassedIn = (argument: Node): boolean =>
      argument.type === 'SpreadElement' || this.scopes.getBinding(unwrap(argument))?.declaration === fn;
    return findCalls(fn).some(
      (call) =>
        call.type === 'CallExpression' &&
        (call.arguments.some(isPassedIn) || findReturningFunction(call, this.scopes) === fn) &&
        (this.mayCreateCache(call) || this.isHelperCall(call)),
    );
  }
}
